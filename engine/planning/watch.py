"""The clock of one call to `plan`, and its reports of progress."""

import math
import time
from collections.abc import Callable

from engine.model import Message
from engine.planning.options import Progress
from engine.rules import JudgedPlan

_GRACE_SECONDS = 0.3


class Watch:
    def __init__(
        self, limit: float | None, should_stop: Callable[[], bool], on_progress: Callable[[Progress], None]
    ) -> None:
        self.began, self.limit = time.monotonic(), limit
        self.should_stop, self._on_progress = should_stop, on_progress

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.began

    @property
    def is_over(self) -> bool:
        return self.should_stop() or self.elapsed > (self.limit or math.inf) + _GRACE_SECONDS

    def tell(self, best: JudgedPlan | None, notice: Message | None = None) -> None:
        self._on_progress(Progress(self.elapsed, self.limit, best, notice))
