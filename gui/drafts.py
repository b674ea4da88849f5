"""What was typed into a table but cannot enter the job yet. It stays in its cell, marked, until it is put right."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

from engine.importing import Kind
from engine.model import Coil, Job, Message, Order

Record: TypeAlias = Coil | Order

_NEW = "\0"  # starts the key of a row that is not in the job yet; the key of any other row is its id
_serial = count()


@dataclass(frozen=True)
class Draft:
    """Both by the name of the record's field."""

    typed: Mapping[str, str]
    problems: Mapping[str, Message]


Drafts: TypeAlias = Mapping[tuple[Kind, str], Draft]


def new_key() -> str:
    return f"{_NEW}{next(_serial)}"


def records_of(job: Job, kind: Kind) -> Mapping[str, Record]:
    return job.coil_by_id if kind == Kind.STOCK else job.order_by_id


def still_in(job: Job, drafts: Drafts) -> Drafts:
    """Without those of the coils and orders that have left the job."""
    return {
        (kind, key): draft
        for (kind, key), draft in drafts.items()
        if key.startswith(_NEW) or key in records_of(job, kind)
    }


def count_bad_cells(drafts: Drafts, kind: Kind | None = None) -> int:
    return sum(len(draft.problems) for (of, _), draft in drafts.items() if kind in (None, of))
