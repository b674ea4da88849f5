"""Lets the caller of long work take a turn between its items. The window's threads wait there, or give the work up."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")

between_items: ContextVar[Callable[[], object] | None] = ContextVar("between_items", default=None)  # for each thread


def take_turn() -> None:
    if turn := between_items.get():
        turn()


def paced(items: Iterable[_Item]) -> Iterator[_Item]:
    for item in items:
        take_turn()
        yield item
