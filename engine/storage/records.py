"""The model's records as JSON, and back. Keys are the names of the fields, and each value is checked against its type.

So a renamed field changes the format of the job file, and needs a migration there.
"""

import math
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime
from enum import Enum
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, TypeAlias, get_args, get_origin, get_type_hints

from engine.model import InputError, Message

Reader: TypeAlias = Callable[[Any], Any]

_NO_LIMIT = "inf"  # JSON has no infinity
_EMPTY = (None, "", (), 0)


class RecordError(Exception):
    """A value that does not fit. `path` gathers its place on the way out."""

    def __init__(self, problem: Message, *path: str) -> None:
        self.problem, self.path = problem, list(path)

    @property
    def message(self) -> Message:
        return Message("storage.at", place="".join(reversed(self.path)).lstrip(".") or "job", problem=self.problem)


def to_json(value: Any) -> Any:
    """Fields that are empty, and are so by default, are left out."""
    kind: Any = type(value)
    if kind is str or kind is int:
        return value
    if kind is tuple:
        return [to_json(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if defaults := _defaults(kind):
        return {name: to_json(held) for name, empty in defaults if (held := getattr(value, name)) != empty}
    return _NO_LIMIT if value == math.inf else value


@cache
def _defaults(kind: Any) -> tuple[tuple[str, Any], ...]:
    if not is_dataclass(kind):
        return ()
    return tuple((field.name, field.default if field.default in _EMPTY else MISSING) for field in fields(kind))


@cache
def reader(kind: Any) -> Reader:
    """A function that builds a value of this type from its JSON, or raises `RecordError`."""
    if isinstance(kind, UnionType):
        read = reader(next(option for option in get_args(kind) if option is not NoneType))
        return lambda value: None if value is None else read(value)
    if get_origin(kind) is tuple:
        return partial(_read_tuple, reader(get_args(kind)[0]))
    if kind in (date, datetime):
        return partial(_read_text_as, kind.fromisoformat)
    if issubclass(kind, Enum):
        return partial(_read_text_as, kind)
    if is_dataclass(kind):
        required = {field.name for field in fields(kind) if field.default is MISSING}
        return partial(_read_record, kind, {name: reader(of) for name, of in get_type_hints(kind).items()}, required)
    return _read_number if kind is float else partial(_read_exactly, kind)


def _unexpected(value: Any) -> RecordError:
    return RecordError(Message("storage.unexpected", value=str(value)[:40]))


def _read_exactly(kind: type, value: Any) -> Any:
    if type(value) is not kind:
        raise _unexpected(value)
    return value


def _read_number(value: Any) -> Any:
    if value == _NO_LIMIT:
        return math.inf
    if type(value) not in (int, float) or not -1e300 < value < 1e300:
        raise _unexpected(value)
    return value


def _read_text_as(build: Reader, value: Any) -> Any:
    try:
        return build(_read_exactly(str, value))
    except ValueError as error:
        raise _unexpected(value) from error


def _read_tuple(read: Reader, value: Any) -> tuple[Any, ...]:
    items: list[Any] = []
    for item in _read_exactly(list, value):
        try:
            items.append(read(item))
        except RecordError as error:
            error.path.append(f"[{len(items) + 1}]")
            raise
    return tuple(items)


def _read_record(build: Any, readers: dict[str, Reader], required: set[str], value: Any) -> Any:
    values = {}
    for name, held in _read_exactly(dict, value).items():
        try:
            if name not in readers:
                raise _unexpected(name)
            values[name] = readers[name](held)
        except RecordError as error:
            error.path.append(f".{name}")
            raise
    if missing := required - values.keys():
        raise RecordError(Message("storage.missing", place=min(missing)))
    try:
        return build(**values)
    except InputError as error:
        raise RecordError(error.messages[0]) from error
