"""What the page says when stock, orders or settings changed under the plan."""

from collections.abc import Callable
from dataclasses import replace

from engine import editing
from engine.model import Message
from engine.rules import JudgedPlan, judge
from gui.document import Document
from gui.widgets import Banner, button, tell


def legal_part(document: Document) -> JudgedPlan | None:
    """The plan, or where it has faults, the runs that the judge still passes."""
    job = document.job
    if document.judged or job.plan is None:
        return document.judged
    return judge(job, replace(editing.drop_illegal_runs(job, job.plan), lower_bound=None))


class StaleBanner(Banner):
    def __init__(self, document: Document, kept: Callable[[], None]) -> None:
        self._document, self._kept = document, kept
        self.details = button(document.words("plan.stale.details"), self._list_faults, "link")
        self.keep = button("", self._keep)
        super().__init__(self.details, self.keep)

    def refresh(self, shown: JudgedPlan | None) -> None:
        """`shown` is the `legal_part`, or None to say nothing."""
        job, words, faults = self._document.job, self._document.words, self._document.faults
        if shown is None or job.plan is None or not (job.stale or faults):
            self.say("")
        elif faults:
            lost = len(job.plan.runs) - len(shown.plan.runs)
            self.say(words("plan.stale.faults", count=lost, fault=faults[0].message), "error")
            self.keep.setText(words("plan.stale.drop", count=lost))
        else:
            self.say(words("plan.stale.legal"), "warning")
            self.keep.setText(words("plan.stale.keep"))
        self.details.setVisible(shown is not None and len(faults) > 1)

    def _list_faults(self) -> None:
        words = self._document.words
        faults = "\n".join(words(fault.message) for fault in self._document.faults)
        tell(self, words, words("plan.stale.heading"), faults)

    def _keep(self) -> None:
        """Without the faulty runs, the plan is legal but still out of date."""
        document = self._document
        if judged := legal_part(document):
            step = Message("plan.step.drop" if document.faults else "plan.step.keep_plan")
            document.apply(step, replace(document.job, plan=judged.plan, stale=bool(document.faults)))
            self._kept()
