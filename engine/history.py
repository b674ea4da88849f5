"""Packs a job's old cuts and sheets into its archive, and brings them back.

So the time to open a job or to record a cut depends on the work in hand, and hardly on the years before it.
"""

import base64
import json
import zlib
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.model import Archive, Cut, Issue, Job, Volume
from engine.records import reader, writer

RECENT_CUTS = 300  # stay unpacked
VOLUME_RUNS = 100  # unpacked together, when one of them is asked for


@dataclass(frozen=True)
class Contents:
    """Of a volume. Its fields are a part of the job file's format."""

    cuts: tuple[Cut, ...] = ()
    issues: tuple[Issue, ...] = ()


def archived(job: Job) -> Job:
    """Only whole volumes are packed. A cut with surplus in stock stays, and so does a sheet that the floor may need."""
    old = [cut for cut in job.cuts[:-RECENT_CUTS] if not cut.surplus_in_stock and cut.tagged_in < max(1, job.revision)]
    starts = range(0, len(old) - VOLUME_RUNS + 1, VOLUME_RUNS)
    packs = [Contents(cuts=tuple(old[start : start + VOLUME_RUNS])) for start in starts]
    needed = {*(issued.id for issued in job.issued_runs.values()), *job.recalling}
    needed.update(cut.id for cut in job.cuts[-RECENT_CUTS:])
    needed.update(job.issues[-1].recalled if job.issues else ())
    packs += _in_volumes(issue for issue in job.issues[:-1] if needed.isdisjoint(each.id for each in issue.runs))
    if not packs:
        return job
    cuts = {cut.id for pack in packs for cut in pack.cuts}
    revisions = {issue.revision for pack in packs for issue in pack.issues}
    return replace(
        job,
        cuts=tuple(cut for cut in job.cuts if cut.id not in cuts),
        issues=tuple(issue for issue in job.issues if issue.revision not in revisions),
        archive=Archive((*job.archive.volumes, *map(_packed, packs))),
    )


def reopened(job: Job, runs: Collection[str] = (), coils: Collection[str] = (), orders: Collection[str] = ()) -> Job:
    """The job with all that it knows of these ids unpacked."""
    runs, coils, orders = job.archive.run_ids.intersection(runs), job.archive.coil_ids.intersection(coils), set(orders)
    if not (runs or coils or orders):
        return job

    def is_wanted(volume: Volume) -> bool:
        asked = (runs, volume.cut_ids), (runs, volume.issued_ids), (coils, volume.coil_ids), (orders, volume.order_ids)
        return any(names and not names.isdisjoint(held) for names, held in asked)

    return _reopened(job, is_wanted)


def all_cuts(job: Job) -> tuple[Cut, ...]:
    """The oldest first."""
    packed = [cut for volume in job.archive.volumes if volume.cut_ids for cut in _unpacked(volume.packed).cuts]
    return tuple(sorted((*packed, *job.cuts), key=lambda cut: cut.at)) if packed else job.cuts


def _reopened(job: Job, is_wanted: Callable[[Volume], bool]) -> Job:
    kept, packs = list[Volume](), list[Contents]()
    for volume in job.archive.volumes:
        if is_wanted(volume):
            packs.append(_unpacked(volume.packed))
        else:
            kept.append(volume)
    if not packs:
        return job
    issues = sorted((*(issue for pack in packs for issue in pack.issues), *job.issues), key=lambda each: each.revision)
    cuts = (*(cut for pack in packs for cut in pack.cuts), *job.cuts)
    return replace(job, cuts=cuts, issues=tuple(issues), archive=Archive(tuple(kept)))


def _in_volumes(issues: Iterable[Issue]) -> list[Contents]:
    packs, waiting = [], list[Issue]()
    for issue in issues:
        waiting.append(issue)
        if sum(len(each.runs) for each in waiting) >= VOLUME_RUNS:
            packs.append(Contents(issues=tuple(waiting)))
            waiting = []
    return packs


def _packed(contents: Contents) -> Volume:
    cuts, issued = contents.cuts, [each for issue in contents.issues for each in issue.runs]
    coils = [coil.id for cut in cuts for coil in (cut.coil, cut.remnant) if coil]
    coils += [name for each in issued for name in (each.coil.id, each.remnant) if name]
    orders = [booking.order for cut in cuts for strip in cut.strips for booking in strip.bookings]
    text = json.dumps(writer(Contents)(contents), separators=(",", ":"))
    packed = base64.b64encode(zlib.compress(text.encode())).decode()
    return Volume(packed, tuple(cut.id for cut in cuts), tuple(each.id for each in issued), _once(coils), _once(orders))


@lru_cache(maxsize=16)
def _unpacked(packed: str) -> Contents:
    contents: Contents = reader(Contents)(json.loads(zlib.decompress(base64.b64decode(packed))))
    return contents


def _once(names: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
