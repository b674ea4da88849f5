"""The search in its own process: stopping it, losing it, and waiting for its kernels."""

import signal
import subprocess
import sys

import pytest

from engine.model import Message, Plan
from engine.planning import plan, warm_up
from engine.planning.protocol import Found, Request
from engine.planning.worker import client
from engine.planning.worker.client import start_worker
from engine.rules import is_proven_best
from tests.builders import coil, job, run, strip, strips
from tests.engine.planning.random_jobs import mill


@pytest.fixture(scope="module", autouse=True)
def _kernels():
    warm_up()


@pytest.fixture
def processes(monkeypatch):
    started, launch = [], client._launch
    monkeypatch.setattr(client, "_launch", lambda: started.append(launch()) or started[-1])
    return started


class Listener:
    def __init__(self):
        self.costs, self.notices = [], []

    def __call__(self, progress):
        if progress.best and progress.best.cost not in self.costs:
            self.costs.append(progress.best.cost)
        if progress.notice:
            self.notices.append(progress.notice.key)


def test_stop_returns_the_best_so_far_and_leaves_no_process(processes):
    heard = Listener()
    judged = plan(mill(), time_limit=600, on_progress=heard, should_stop=lambda: len(heard.costs) > 1)
    assert heard.costs == sorted(heard.costs, reverse=True)
    assert judged.cost == heard.costs[-1] < heard.costs[0]
    assert [process.poll() is not None for process in processes] == [True]


def test_a_plan_that_is_proven_best_ends_the_search():
    judged = plan(job([coil()], [strips()]), time_limit=3600)
    assert is_proven_best(judged.cost, judged.plan.lower_bound)


def test_with_no_limit_a_small_book_ends_once_nothing_improves():
    heard = []
    judged = plan(
        job([coil(f"C{n}") for n in range(3)], [strips("A", 500, 3), strips("B", 310, 2)]), on_progress=heard.append
    )
    assert judged.figures.short_kg == 0
    assert heard[-1].time_limit is not None


def test_a_worker_that_dies_is_replaced_and_the_best_plan_survives(processes):
    heard = Listener()

    def kill_the_first_then_stop():
        if len(heard.costs) > 1 and len(processes) == 1:
            processes[0].kill()
        return len(processes) == 2

    judged = plan(mill(), time_limit=600, on_progress=heard, should_stop=kill_the_first_then_stop)
    assert heard.notices == ["planning.worker_died"]
    assert judged.cost == min(heard.costs) < heard.costs[0]
    assert all(process.poll() is not None for process in processes)


def test_with_no_process_to_be_had_the_search_runs_here(monkeypatch):
    def refuse():
        raise OSError("no processes left")

    heard = []
    monkeypatch.setattr(client, "_launch", refuse)
    assert plan(mill(), iterations=100_000, on_progress=heard.append).cost < plan(mill(), method="repetition").cost
    assert [each.notice for each in heard if each.notice] == [
        Message("planning.worker_died"),
        Message("planning.searching_here", cause="no processes left"),
    ]


def launching(monkeypatch, script):
    started, pipes = [], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    monkeypatch.setattr(
        client,
        "_launch",
        lambda: started.append(subprocess.Popen([sys.executable, "-c", script], **pipes)) or started[-1],
    )
    return started


def test_a_worker_that_is_silent_from_its_start_is_replaced_and_then_the_search_runs_here(monkeypatch):
    monkeypatch.setattr(client, "SILENCE_SECONDS", 0.2)
    started, heard = launching(monkeypatch, "import time; time.sleep(600)"), Listener()
    judged = plan(mill(), iterations=100_000, on_progress=heard)
    assert heard.notices == ["planning.worker_died", "planning.searching_here"]
    assert [process.poll() is not None for process in started] == [True, True]
    assert judged.cost < plan(mill(), method="repetition").cost


@pytest.mark.skipif(sys.platform == "win32", reason="it needs SIGSTOP")
def test_a_worker_that_freezes_in_its_search_is_replaced(monkeypatch, processes):
    heard = Listener()

    def freeze_the_first_then_stop():
        if len(heard.costs) > 1 and len(processes) == 1:
            processes[0].send_signal(signal.SIGSTOP)
            monkeypatch.setattr(client, "SILENCE_SECONDS", 0.6)
        return len(processes) == 2

    judged = plan(mill(), time_limit=600, on_progress=heard, should_stop=freeze_the_first_then_stop)
    assert heard.notices == ["planning.worker_died"]
    assert judged.cost == min(heard.costs)
    assert all(process.poll() is not None for process in processes)


def test_a_search_that_waits_for_ever_sends_no_heartbeat(monkeypatch):
    script = (
        "import threading; from engine.planning.worker import server\n"
        "server.HEARTBEAT_SECONDS = 0.02; server._LEAST_WORK_SECONDS = 0.1\n"
        "server.Session.run = lambda self: threading.Event().wait(); server.serve()"
    )
    monkeypatch.setattr(client, "SILENCE_SECONDS", 0.5)
    started, heard = launching(monkeypatch, script), Listener()
    plan(mill(), on_progress=heard, should_stop=lambda: len(started) == 2)
    assert heard.notices == ["planning.worker_died"]


def test_the_worker_starts_where_a_library_cannot_inspect_a_pipe_that_is_being_read(monkeypatch):
    """On Windows, loading numpy then waits for ever. The stand-in fails in its place."""
    script = (
        "import os, stat, sys\n"
        "def as_on_windows(event, arguments):\n"
        "    if event == 'import' and arguments[0] == 'numpy' and stat.S_ISFIFO(os.fstat(0).st_mode):\n"
        "        os._exit(1)\n"
        "sys.addaudithook(as_on_windows)\n"
        "from engine.planning.worker.server import serve; serve()"
    )
    started, heard = launching(monkeypatch, script), Listener()
    plan(mill(), iterations=1000, on_progress=heard)
    assert (len(started), heard.notices) == (1, [])


def test_a_worker_that_is_kept_serves_one_plan_after_another(processes):
    start_worker(keep=True)
    try:
        first, second = (plan(mill(), iterations=20_000).plan for _ in range(2))
        assert (first, len(processes), processes[0].poll()) == (second, 1, None)
    finally:
        client.STANDBY.end()
    assert processes[0].poll() is not None


def test_on_a_cold_cache_it_says_so_and_has_a_plan_meanwhile(monkeypatch, tmp_path):
    monkeypatch.setenv("COILPLAN_KERNEL_CACHE", str(tmp_path))
    heard = Listener()
    judged = plan(mill(), time_limit=600, on_progress=heard, should_stop=lambda: bool(heard.notices and heard.costs))
    assert heard.notices == ["planning.compiling"]
    assert judged.figures.runs > 0


def test_the_worker_ends_when_its_caller_is_gone():
    worker = client.ProcessWorker()
    worker.send(
        Request(mill(), (), frozenset(), [()], frozenset(), seed=0, iterations=10**12, deadline=None, seconds=1)
    )
    process = worker._process
    worker.reports.get()
    process.stdin.close()
    try:
        assert process.wait(60) == 0
    except subprocess.TimeoutExpired:
        pytest.fail("the worker went on searching")
    finally:
        worker.end()


def test_a_seed_with_iterations_gives_the_same_plan_in_any_process(optimise, monkeypatch):
    here = optimise(mill(), 50_000, seed=4)
    monkeypatch.undo()
    assert plan(mill(), iterations=50_000, seed=4).plan == here.plan


def test_a_plan_at_hand_is_improved_on_a_cold_cache_too(monkeypatch, tmp_path):
    monkeypatch.setenv("COILPLAN_KERNEL_CACHE", str(tmp_path))
    heard, start = Listener(), Plan(plan(mill(), method="repetition").plan.runs[:1])
    judged = plan(mill(), time_limit=600, start=start, on_progress=heard, should_stop=lambda: len(heard.costs) > 1)
    assert heard.notices == ["planning.compiling"]
    assert judged.figures.runs > 1


def test_runs_that_the_judge_refuses_are_dropped_with_a_notice(monkeypatch):
    def faulty(request, report, should_stop):
        report(Found(0, (run("C0", strip("O1", 5000)),)))

    monkeypatch.setattr("engine.planning.rounds.search", faulty)
    monkeypatch.setattr(client.STANDBY, "take", client.ThreadWorker)
    heard = Listener()
    assert plan(mill(), iterations=1, on_progress=heard).figures.runs > 1
    assert heard.notices == ["planning.worker_died"]
