"""The rows of an import that could not be read, as drafts that the tables show in red."""

from collections import defaultdict
from dataclasses import replace

from engine.importing import Imported, Kind
from engine.importing.result import FaultyRow
from engine.model import Coil, Job, Message, Unit, shortened
from engine.wording import Wording
from gui.drafts import Draft, Drafts, new_key, records_of


def drafts_of(found: Imported, job: Job, words: Wording) -> Drafts:
    """`job` has the import's sound rows. One that it still has from before keeps its values until it is corrected."""
    drafts = {}
    read = {Kind.STOCK: {coil.id for coil in found.coils}, Kind.ORDERS: {order.id for order in found.orders}}
    for row in found.faulty:
        cells, name = _sound_cells(row, words) | dict(row.texts), row.kept_as or row.values["id"]
        if name in records_of(job, row.kind) and (row.kept_as or name not in read[row.kind]):
            drafts[row.kind, name] = Draft({field: cells.get(field, "") for field in row.problems}, row.problems)
        elif not row.kept_as:  # or else it has been cut or deleted
            drafts[row.kind, new_key()] = Draft(cells, row.problems)
    return drafts


def still_to_correct(found: Imported, before: Job, drafts: Drafts) -> Imported:
    """Without the errors that the last files had too, and that the planner has corrected or discarded since."""
    shown = set(before.listed_faults)
    rows = (
        row
        for row in found.faulty
        if not row.kept_as or row.as_listed not in shown or (row.kind, row.kept_as) in drafts
    )
    return replace(found, faulty=tuple(rows))


def with_faults_listed(job: Job, found: Imported) -> Job:
    rows = dict.fromkeys((*job.listed_faults, *(row.as_listed for row in found.faulty)))
    return replace(job, listed_faults=tuple(rows))


def fault_notices(found: Imported, job: Job) -> list[Message]:
    """What has become of the faulty rows in `job`."""
    names = defaultdict[str, list[str]](list)
    for row in found.faulty:
        record = records_of(job, row.kind).get(row.kept_as)
        if isinstance(record, Coil):
            names["reload.faulty.coils_held" if record.hold else "reload.faulty.coils_kept"].append(record.id)
        elif record:
            names["reload.faulty.orders_kept"].append(record.id)
        elif not row.kept_as:
            names["reload.faulty.left_out"].append(row.values["id"] or "?")
    return [Message(key, ids=shortened(ids)) for key, ids in names.items()]


def _sound_cells(row: FaultyRow, words: Wording) -> dict[str, str]:
    from gui.pages.tables.columns import COLUMNS, Form, Strips

    cells = {cell.column: cell.text for cell in row.values.get("matched", ())}
    for column in COLUMNS[row.kind]:
        if (value := row.values.get(column.field)) is not None:
            is_counted = column.form == Form.AMOUNT and row.values.get("unit") == Unit.STRIPS
            cells[column.field] = column.full_text(Strips(value) if is_counted else value, words)
    return cells
