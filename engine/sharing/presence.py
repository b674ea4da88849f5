"""Tells a second planner who has the job. It only informs: no cut, and no save, depends on it.

A planner's window rewrites a small file every few seconds. Ages are told by the share's own clock, from a file that has
just been written there, since the clocks of two PCs need not agree.
"""

import getpass
import json
import os
import secrets
import socket
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

RENEW_SECONDS = 5
LAPSE_SECONDS = 30  # after a PC was switched off
_SUFFIX = ".planner"


@dataclass(frozen=True, order=True)
class Planner:
    since: float  # by the share's clock
    writer: str
    user: str
    pc: str


def claim(folder: Path, writer: str, held: Planner | None) -> Planner:
    """Take the job or keep it, unless somebody had it first. Returns whoever has it now."""
    present = _present(folder)
    others = [each for each in present if each.writer != writer]
    if others and (held is None or len(others) == len(present) or min(others) < held):  # ours may have lapsed
        release(folder, writer)
        return min(others)
    folder.mkdir(exist_ok=True)
    own = held or Planner(_now(folder), writer, _user(), socket.gethostname())
    (folder / f"{writer}{_SUFFIX}").write_text(json.dumps(vars(own)), "ascii")
    return own


def holder(folder: Path) -> Planner | None:
    return min(_present(folder), default=None)


def release(folder: Path, writer: str) -> None:
    with suppress(OSError):
        (folder / f"{writer}{_SUFFIX}").unlink()


def _present(folder: Path) -> list[Planner]:
    files = list(folder.glob(f"*{_SUFFIX}"))
    now, found = _now(folder) if files else 0.0, []
    for file in files:
        with suppress(FileNotFoundError), file.open("rb") as opened:
            if now - os.fstat(opened.fileno()).st_mtime < LAPSE_SECONDS:
                found.append(_planner_in(opened.read(), file.stem))
    return found


def _planner_in(content: bytes, writer: str) -> Planner:
    try:
        held = json.loads(content)
        return Planner(float(held["since"]), writer, str(held["user"]), str(held["pc"]))
    except (ValueError, KeyError, TypeError):  # it is being rewritten
        return Planner(float("inf"), writer, "?", writer.rpartition("-")[0])


def _now(folder: Path) -> float:
    probe = folder / f".coilplan-{secrets.token_hex(6)}.tmp"
    try:
        probe.write_bytes(b"?")
        return probe.stat().st_mtime
    finally:
        with suppress(OSError):
            probe.unlink()


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "?"
