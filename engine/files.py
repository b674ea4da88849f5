"""Writing a file whole or not at all, and the user's own folders."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

from engine.model import InputError, Message


def user_folder(kind: Literal["config", "cache", "log", "data"]) -> Path:
    """Where settings, caches, logs and recovered work go. `COILPLAN_HOME` puts them all under one folder."""
    if home := os.environ.get("COILPLAN_HOME"):
        return Path(home) / kind
    import platformdirs

    return Path(getattr(platformdirs, f"user_{kind}_dir")("Coilplan", appauthor=False))


def check_writable(target: Path) -> None:
    """Raise `InputError` for a target that `write_whole` is sure to fail on, before any long work is done."""
    folder = target.absolute().parent
    with _failure_in_words(target):
        if target.is_dir():
            raise InputError(Message("files.is_a_folder", path=str(target)))
        if not folder.is_dir():
            raise InputError(Message("files.no_folder", path=str(target)))
        with suppress(FileNotFoundError):
            target.stat()  # `exists` would hide a loop of links
        is_locked = target.exists() and not os.access(target, os.W_OK)
        if is_locked or not (_is_stream(target) or os.access(folder, os.W_OK)):
            raise InputError(Message("files.not_writable", path=str(target)))
        if target.is_file():
            target.open("r+b").close()  # on Windows, only trying tells that Excel has it open


def write_whole(target: Path, content: bytes) -> None:
    """A reader, or a restart after a power cut, finds either the old file or the new one."""
    check_writable(target)
    with _failure_in_words(target):
        if _is_stream(target):
            target.write_bytes(content)
        else:
            _replace(target.resolve(), content)


def _is_stream(target: Path) -> bool:
    """A pipe or a device, which cannot be replaced."""
    return target.exists() and not target.is_file()


@contextmanager
def _failure_in_words(target: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise InputError(Message("files.not_writable", path=str(target))) from error
    except OSError as error:
        key = "files.disk_full" if error.errno == errno.ENOSPC else "files.write_failed"
        raise InputError(Message(key, path=str(target), cause=error.strerror)) from error


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".coilplan-{uuid.uuid4().hex[:12]}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    _flush_folder(target.parent)


def _flush_folder(folder: Path) -> None:
    """Or a power cut could undo the swap, when the recovery copy of the work has already gone."""
    with suppress(OSError):  # Windows and some shared folders cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
