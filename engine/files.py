"""Writing a file whole or not at all, and the user's own folders."""

import errno
import os
import shutil
import uuid
from contextlib import suppress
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
    if target.is_dir():
        raise InputError(Message("files.is_a_folder", path=str(target)))
    if not folder.is_dir():
        raise InputError(Message("files.no_folder", path=str(target)))
    if not os.access(folder, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise InputError(Message("files.not_writable", path=str(target)))


def write_whole(target: Path, content: bytes) -> None:
    """A reader, or a restart after a power cut, finds either the old file or the new one."""
    try:
        check_writable(target)
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a pipe or a device cannot be replaced
        else:
            _replace(target.resolve(), content)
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
