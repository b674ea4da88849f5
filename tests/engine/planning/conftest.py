from queue import SimpleQueue

import pytest

from engine.planning import plan, supervision
from engine.planning.protocol import Finished, Ready, Request


class SearchHere:
    """Stands in for the worker process, which takes a second to start."""

    is_silent = False

    def __init__(self):
        self.reports = SimpleQueue()

    def send(self, message):
        from engine.planning.rounds import search

        if isinstance(message, Request):
            self.reports.put(Ready())
            search(message, self.reports.put, lambda: False)
            self.reports.put(Finished())

    def end(self):
        pass


@pytest.fixture
def optimise(monkeypatch, caplog):
    """`plan`, with the search in this process and the same result every time. No search may fail."""
    caplog.set_level("INFO", supervision.__name__)
    monkeypatch.setattr(supervision.STANDBY, "take", SearchHere)

    def optimised(job, iterations=60_000, **more):
        judged = plan(job, iterations=iterations, **more)
        assert not [record for record in caplog.records if record.name == supervision.__name__]
        return judged

    return optimised
