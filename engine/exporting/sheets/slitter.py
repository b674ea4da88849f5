"""The slitter's sheets: a page for each diagram of each setup."""

from collections.abc import Iterator

from engine.exporting.options import Part
from engine.exporting.sheets.bar import Bar, Slot
from engine.exporting.sheets.codes import qr_code
from engine.exporting.sheets.flow import Block, Page, gap, paragraph
from engine.exporting.sheets.knives import Knifing, knife_blocks, next_step, remarks
from engine.exporting.sheets.source import Source, joined
from engine.exporting.sheets.table import MEDIUM, ROOMY, TIGHT, Cell, Mark, Scale, Scan, table
from engine.layout import Diagram, LanePlace, Setup
from engine.model import LaneKind
from engine.wording import Wording


def slitter_pages(source: Source) -> Iterator[Page]:
    for setup in source.work.setups:
        for index in range(len(setup.diagrams)):
            yield from _diagram_pages(source, setup, index)


def _diagram_pages(source: Source, setup: Setup, index: int) -> list[Page]:
    """In the largest type that costs no further page."""
    words, diagram = source.words, setup.diagrams[index]
    detail = joined(
        words("sheets.slitter.setup", number=setup.number, of=len(source.work.setups)),
        words("sheets.slitter.layout", number=index + 1, of=len(setup.diagrams)) if len(setup.diagrams) > 1 else "",
    )
    steel = words("sheets.steel", grade=setup.grade, thickness=setup.thickness, width=diagram.geometry.width)
    sheet, knifing = source.sheet(Part.SLITTER, steel, detail), _knifing(source, diagram)
    coils = list(_coil_rows(words, diagram, knifing))
    best: list[Page] = []
    for scale in (ROOMY, MEDIUM, TIGHT):
        pages = sheet.pages(_blocks(source, _change(words, setup, index), knifing, coils, scale))
        if not best or len(pages) < len(best):
            best = pages
        if len(best) == 1:
            break
    return best


def _blocks(source: Source, change: str, knifing: Knifing, coils: list[list[Cell]], scale: Scale) -> Iterator[Block]:
    if change:
        yield from paragraph(change, source.width, scale.size, bold=True)
    yield from knife_blocks(source, knifing, scale)
    yield gap(scale.row / 2)
    columns = source.columns("cut coil* scan kg> heat? location? remarks? actual_kg__ initials_")
    yield from table(columns, coils, source.width, scale)


def _change(words: Wording, setup: Setup, index: int) -> str:
    """A setup's diagrams share their lane widths, but not always their order."""
    if index == 0:
        return ""
    is_same = setup.diagrams[index].geometry.knives == setup.diagrams[index - 1].geometry.knives
    return words("sheets.slitter.same_knives" if is_same else "sheets.slitter.moved_knives", before=index)


def _knifing(source: Source, diagram: Diagram) -> Knifing:
    words, places = source.words, diagram.geometry.lanes
    pieces = [[lane.piece for lane in source.work.coils[coil.id].lanes] for coil in diagram.coils]
    slots = [Slot(place.number, place.start, place.end, place.lane.kind, _caption(words, place)) for place in places]
    steps = [
        words("sheets.slitter.to_laminator", thickness=place.thickness)
        if place.lane.kind == LaneKind.ROLLED
        else next_step(words, [each[index] for each in pieces])
        for index, place in enumerate(places)
    ]
    orders = [[strip.order for strip in place.strips] for place in places]
    return Knifing(Bar(diagram.geometry.width, diagram.geometry.trim, slots), pieces, "lane", steps, orders)


def _caption(words: Wording, place: LanePlace) -> str:
    kind = place.lane.kind
    return "" if kind == LaneKind.STRIP else words(f"sheets.bar.{kind}", thickness=place.thickness)


def _coil_rows(words: Wording, diagram: Diagram, knifing: Knifing) -> Iterator[list[Cell]]:
    for index, (coil, remark) in enumerate(zip(diagram.coils, remarks(words, knifing), strict=True)):
        code = qr_code(coil.id)
        scan = Scan(code, right=index % 2 == 1) if code else ""
        facts = (words.kg(coil.weight_kg), coil.heat, coil.location, remark)
        yield [Mark.TICK, coil.id, scan, *facts, Mark.WRITE_IN, Mark.WRITE_IN]
