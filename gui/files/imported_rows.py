"""The rows of an import that could not be read, as drafts that the tables show in red."""

from engine.importing import Imported, Kind
from engine.importing.result import FaultyRow
from engine.model import Job, Unit
from engine.wording import Wording
from gui.drafts import Draft, Drafts, new_key, records_of


def drafts_of(found: Imported, job: Job, words: Wording) -> Drafts:
    """`job` has the import's sound rows. One that it still has from before keeps its values until it is corrected."""
    drafts = {}
    read = {Kind.STOCK: {coil.id for coil in found.coils}, Kind.ORDERS: {order.id for order in found.orders}}
    for row in found.faulty:
        cells = _sound_cells(row, words) | dict(row.texts)
        if (name := row.values["id"]) in records_of(job, row.kind) and name not in read[row.kind]:
            drafts[row.kind, name] = Draft({field: cells.get(field, "") for field in row.problems}, row.problems)
        else:
            drafts[row.kind, new_key()] = Draft(cells, row.problems)
    return drafts


def _sound_cells(row: FaultyRow, words: Wording) -> dict[str, str]:
    from gui.pages.tables.columns import COLUMNS, Form, Strips

    cells = {cell.column: cell.text for cell in row.values.get("matched", ())}
    for column in COLUMNS[row.kind]:
        if (value := row.values.get(column.field)) is not None:
            is_counted = column.form == Form.AMOUNT and row.values.get("unit") == Unit.STRIPS
            cells[column.field] = column.full_text(Strips(value) if is_counted else value, words)
    return cells
