"""The slitter's sheets: a page for each diagram of each setup."""

from collections.abc import Iterator
from dataclasses import replace

from engine.exporting.options import Part
from engine.exporting.sheets.bar import Bar, Slot
from engine.exporting.sheets.codes import qr_code
from engine.exporting.sheets.flow import Page, gap, paragraph
from engine.exporting.sheets.knives import Knifing, knife_blocks, next_step, remarks, tag_ranges
from engine.exporting.sheets.source import Source, joined
from engine.exporting.sheets.table import MEDIUM, ROOMY, TIGHT, Cell, Mark, Scan, table
from engine.layout import Diagram, LanePlace, Setup
from engine.model import LaneKind
from engine.wording import Wording


def slitter_pages(source: Source) -> Iterator[Page]:
    for setup in source.work.setups:
        for index in range(len(setup.diagrams)):
            yield from _diagram_pages(source, setup, index)


def _diagram_pages(source: Source, setup: Setup, index: int) -> list[Page]:
    """In the largest type that keeps all on one page, or at least all the knives. Many lanes turn the page upright."""
    words, diagram = source.words, setup.diagrams[index]
    detail = joined(
        words("sheets.slitter.setup", number=setup.number, of=len(source.work.setups)),
        words("sheets.slitter.layout", number=index + 1, of=len(setup.diagrams)) if len(setup.diagrams) > 1 else "",
    )
    steel = words("sheets.steel", grade=setup.grade, thickness=setup.thickness, width=diagram.geometry.width)
    knifing, change = _knifing(source, diagram), _change(words, setup, index)
    columns = source.columns("cut coil* scan kg> heat? location? tags? remarks? actual_kg__ initials_")
    rows = list(_coil_rows(words, diagram, knifing))
    for turned in (source, replace(source, upright=True)):
        sheet, second_best = turned.sheet(Part.SLITTER, steel, detail), None
        for scale in (ROOMY, MEDIUM, TIGHT):
            notice = paragraph(change, turned.width, scale.size, bold=True) if change else []
            knives = [*notice, *knife_blocks(turned, knifing, scale)]
            blocks = [*knives, gap(scale.row / 2), *table(columns, rows, turned.width, scale)]
            if sheet.holds(blocks):
                return sheet.pages(blocks)
            if second_best is None and sheet.holds(knives) and (turned.upright or scale != TIGHT):
                second_best = blocks
        if second_best:
            break
    return sheet.pages(second_best or blocks)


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
    geometry = diagram.geometry
    bar = Bar(geometry.width, geometry.trim, geometry.knives, geometry.spare, slots)
    return Knifing(bar, pieces, "lane", steps, orders)


def _caption(words: Wording, place: LanePlace) -> str:
    kind = place.lane.kind
    return "" if kind == LaneKind.STRIP else words(f"sheets.bar.{kind}", thickness=place.thickness)


def _coil_rows(words: Wording, diagram: Diagram, knifing: Knifing) -> Iterator[list[Cell]]:
    texts = zip(diagram.coils, tag_ranges(words, knifing), remarks(words, knifing), strict=True)
    for index, (coil, tags, remark) in enumerate(texts):
        code = qr_code(coil.id)
        scan = Scan(code, right=index % 2 == 1) if code else ""
        facts = (words.kg(coil.weight_kg), coil.heat, coil.location, tags, remark)
        yield [Mark.TICK, coil.id, scan, *facts, Mark.WRITE_IN, Mark.WRITE_IN]
