"""What is cut and what is still to cut, as all parts of the page see it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from engine import shop_floor
from engine.issued_runs import wrong_runs
from engine.layout import Setup
from engine.model import Cut, IssuedRun, Job, Message, shortened
from engine.rules import faults_of, setup_key
from engine.rules.cost import SetupKey
from engine.wording import Wording

MOST_NAMED = 4


@dataclass(frozen=True)
class FloorState:
    job: Job
    setups: Sequence[Setup]  # still to cut, on the slitter that the page shows
    chosen: SetupKey | None = None  # where the operator is

    @cached_property
    def shown(self) -> Setup | None:
        """The chosen setup while it has coils left, and then the first."""
        first = self.setups[0] if self.setups else None
        return next((setup for setup in self.setups if setup.key == self.chosen), first)

    @property
    def coming(self) -> Setup | None:
        """The one that is shown after it."""
        return next((setup for setup in self.setups if setup is not self.shown), None)

    @cached_property
    def offers(self) -> list[shop_floor.SurplusOffer]:
        return shop_floor.surplus_offers(self.job)

    @cached_property
    def waiting(self) -> int:
        """How many runs are planned, and not shown because they have not been issued."""
        job = self.job
        return sum(not job.is_issued(run) for run in job.runs) if job.revision else 0

    def stop_signs(self) -> Iterator[Message]:
        """The sheets on the floor that must not be cut."""
        job = self.job
        if wrong := wrong_runs(job):
            yield Message("floor.state.wrong", count=len(wrong), runs=_named([each.issued for each in wrong]))
        names = (*job.recalling, *(job.issues[-1].recalled if job.issues else ()))
        recalled = [job.ever_issued[name] for name in names if name in job.ever_issued]
        if recalled := [each for each in recalled if _can_still_be_used(job, each)]:
            yield Message("floor.state.recalled", count=len(recalled), runs=_named(recalled))
        runs = () if job.revision else job.runs
        if illegal := sum(bool(faults_of(job, run)) for run in runs):
            yield Message("floor.state.illegal", count=illegal)

    def remarks(self, may_plan: bool) -> Iterator[Message]:
        if may_plan and self.job.stale and self.job.runs:
            yield Message("floor.state.stale")
        if self.waiting:
            yield Message("floor.state.not_issued", count=self.waiting)
        if self.offers:
            yield Message("floor.state.offers", count=len(self.offers))

    def already_cut(self, setup: Setup) -> list[Cut]:
        """From the same sheet or, in a job without sheets, with the same knives."""
        job = self.job
        if job.revision:
            return [cut for cut in job.cuts if cut.setup == setup.number]
        return [cut for cut in job.cuts if setup_key(job.plant, cut.coil, cut.run) == setup.key]


def _can_still_be_used(job: Job, sheet: IssuedRun) -> bool:
    """Its coil is still there or, until the next revision, its tags could go on the strips of another sheet."""
    coil = job.present_id(sheet.coil.id)
    is_there = coil in job.coil_by_id or coil not in job.cut_by_coil
    return not job.is_cut(sheet.id) and (is_there or sheet.id in job.recalling)


def _named(runs: Sequence[IssuedRun]) -> list[Message | str]:
    return shortened([Message("floor.state.sheet", code=each.code, setup=each.setup) for each in runs], MOST_NAMED)


def when(words: Wording, cut: Cut) -> str:
    return " · ".join(filter(None, [f"{words.date(cut.at)} {cut.at:%H:%M}", cut.operator]))
