"""Problems and explanations as data. `engine.wording` puts them into words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

_Item = TypeVar("_Item")


@dataclass(frozen=True, init=False)
class Message:
    """A key of the translation files, and the values that its text needs."""

    key: str
    values: dict[str, object]

    def __init__(self, key: str, /, **values: object) -> None:
        object.__setattr__(self, "key", key)
        object.__setattr__(self, "values", values)

    def __hash__(self) -> int:
        return hash(self.key)


def shortened(items: Sequence[_Item], most: int = 12) -> list[_Item | str]:
    """For a list in a sentence: its first items, and an ellipsis if it has more."""
    return [*items[:most], *["…"] * (len(items) > most)]


class InputError(ValueError):
    """Something that the user can put right. Carries every problem found, not just the first."""

    def __init__(self, *messages: Message) -> None:
        super().__init__(*messages)
        self.messages = messages


class FieldError(InputError):
    """Impossible values in a record, by the name of the field that holds each."""

    def __init__(self, problems: dict[str, Message]) -> None:
        super().__init__(*problems.values())
        self.problems = problems

    def __reduce__(self) -> tuple[type["FieldError"], tuple[dict[str, Message]]]:
        return FieldError, (self.problems,)
