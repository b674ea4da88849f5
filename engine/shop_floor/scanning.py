"""Finds the run behind what a scanner or an operator typed: the code on a sheet, a coil's own label, or a tag."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

from engine.history import reopened
from engine.model import Cut, InputError, Job, Message, is_same_steel
from engine.shop_floor.cutting import expected_cut, is_recalled

_SYMBOLOGY = re.compile(r"^\][A-Za-z]\d")  # what some scanners put first: "]Q1" for a QR code
_SIGNS = re.compile(r"[^0-9a-z]")


@dataclass(frozen=True)
class Scanned:
    run: str  # as `record_cut` takes it; for a coil that has no run, the coil's id
    piece: str = ""  # the strip, intermediate coil or remnant whose tag it was
    is_certain: bool = True  # whether the code stands for the whole run, and can mean nothing else
    others: tuple[str, ...] = ()  # where the coil has a recalled sheet: the other runs that it may have been cut by
    label: str = field(default="", compare=False)  # the coil, where the code was its own id


def identify(job: Job, code: str) -> Scanned:
    """Other capitals do no harm, nor do the signs of another keyboard layout."""
    typed = "".join(filter(str.isprintable, code)).strip()
    spellings: tuple[Callable[[str], str], ...] = (str, str.casefold, _any_signs)
    for spelling in spellings:
        for text in dict.fromkeys(map(spelling, (typed, _SYMBOLOGY.sub("", typed)))):
            if found := _find(job, text, spelling) or _find_in_archive(job, text, spelling):
                return found
    raise InputError(Message("floor.unknown_code", code=typed))


def runs_of_coil(job: Job, coil_id: str) -> list[str]:
    """The runs that may yet be recorded for a coil: the issued ones, or else the planned ones."""
    issued = [each.id for each in job.issued_runs.values() if job.present_id(each.coil.id) == coil_id]
    return issued or [job.stem_of(run) for run in job.runs if run.coil == coil_id]


def _find_in_archive(job: Job, text: str, spelling: Callable[[str], str]) -> Scanned | None:
    runs, coils = (_beginning(text, spelling, names) for names in (job.archive.run_ids, job.archive.coil_ids))
    return _find(reopened(job, runs, coils), text, spelling) if runs or coils else None


def _find(job: Job, text: str, spelling: Callable[[str], str]) -> Scanned | None:
    free = (job.stem_of(run) for run in job.runs if text.startswith(spelling(run.id)))
    near = _beginning(text, spelling, chain(job.ever_issued, job.cut_by_id, free))
    printed = (each.coil.id for each in job.ever_issued.values())
    labels = chain(job.coil_by_id, job.cut_by_coil, printed, (renaming.old for renaming in job.renamings))
    coils = {job.present_id(name) for name in _beginning(text, spelling, labels) if spelling(name) == text}
    coils = {name for name in coils if _is_a_coil(job, name)}
    codes = [name for name in near if name in job.ever_issued and spelling(job.ever_issued[name].code) == text]
    whole = [replace(_by_label(job, name), label=name) for name in coils]
    whole = whole or [Scanned(name) for name in codes or near if codes or spelling(name) == text]
    pieces = {
        Scanned(name, piece, is_certain=False)
        for name in near
        for tag, piece in _tags(job, name, coils)
        if spelling(tag) == text
    }
    if len(whole) == 1:
        is_certain = whole[0].is_certain and not pieces and spelling is not _any_signs
        return replace(whole[0], is_certain=is_certain)
    return pieces.pop() if not whole and len(pieces) == 1 else None


def _beginning(text: str, spelling: Callable[[str], str], names: Iterable[str]) -> list[str]:
    """The names that the text begins with."""
    return list(dict.fromkeys(name for name in names if text.startswith(spelling(name))))


def _is_a_coil(job: Job, name: str) -> bool:
    """Not so a remnant that the ERP has named before it was made."""
    printed = (job.present_id(each.coil.id) for each in job.ever_issued.values())
    return name in job.coil_by_id or name in job.cut_by_coil or name in printed


def _by_label(job: Job, coil_id: str) -> Scanned:
    """A coil's own label does not say which sheet the operator holds, nor which part of the coil was slit."""
    job = reopened(job, coils=[coil_id])
    stocked, last_cut, runs = job.coil_by_id.get(coil_id), job.cut_by_coil.get(coil_id), runs_of_coil(job, coil_id)
    if last_cut and not stocked and not runs:
        return Scanned(last_cut.id)
    recalled = [
        each.id
        for each in reversed(list(job.ever_issued.values()))
        if job.present_id(each.coil.id) == coil_id and is_recalled(job, each.id) and not job.is_cut(each.id)
        if stocked is None or is_same_steel(stocked, each.coil)
    ]
    if runs and runs[0] not in job.ever_issued and recalled:  # the only sheet that there has been is the recalled one
        return Scanned(recalled[0], others=(*recalled[1:], runs[0]))
    first, *others = [*runs[:1], *recalled] or [coil_id]
    is_divided = any(run.coil == coil_id and run.part_kg for run in job.runs)
    return Scanned(first, is_certain=not is_divided, others=tuple(others))


def _any_signs(text: str) -> str:
    return _SIGNS.sub("?", text.casefold())


def _tags(job: Job, name: str, coils: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each id that a tag from this run may carry, with the id of its piece. A remnant may be one of `coils` by now."""
    if cut := _cut(job, name):
        for strip in cut.strips:
            yield from ((tag, strip.id) for tag in (strip.id, *strip.tags))
            if strip.parent != cut.coil.id:
                yield strip.parent, strip.parent
        if cut.remnant and job.present_id(cut.remnant.id) not in coils:
            yield cut.remnant.id, cut.remnant.id


def _cut(job: Job, name: str) -> Cut | None:
    try:
        return job.cut_by_id.get(name) or expected_cut(job, name)
    except InputError:  # a planned run that has become illegal
        return None
