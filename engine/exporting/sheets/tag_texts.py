"""What each tag says."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from engine.exporting.phrases import matched_title
from engine.exporting.sheets.source import joined
from engine.exporting.used_surplus import UsedSurplus
from engine.exporting.work import LaneWork, RunWork
from engine.layout import Piece, PieceKind, Station, is_too_light
from engine.model import Coil, Kg, Order
from engine.rules import coils_from_strip
from engine.wording import Wording


@dataclass(frozen=True)
class Tag:
    id: str
    kind: str
    size: str
    weight: str
    facts: Sequence[tuple[str, str]]
    next_step: str


def tags_of(words: Wording, run: RunWork) -> Iterator[Tag]:
    for lane in run.lanes:
        for piece in (lane.piece, *lane.strips) if lane.place.lane.is_intermediate else (lane.piece,):
            yield from _piece_tags(words, lane, piece)
    if run.part and run.part.goes_back:
        yield _rest_tag(words, run.coil, run.part.left_kg)


def new_tag(words: Wording, used: UsedSurplus) -> Tag:
    """It takes the place of the tag that says surplus, unless the order gets only a part of the coil."""
    strip, coil, order = used.strip, used.cut.coil, used.order
    facts = {"grade": coil.grade, "parent": coil.id, "heat": coil.heat, "order": order.id, "customer": order.customer}
    step = words("sheets.tag.cut_to_length", length=order.cut_length) if order.cut_length else ""
    origin = "sheets.tag.part_from_surplus" if used.is_part else "sheets.tag.from_surplus"
    kind = joined(words("sheets.kind.strip"), words(origin))
    count = coils_from_strip(order, used.kg)
    if is_too_light(order, kg := used.kg / count):
        kind, step = joined(kind, _too_light(words, order, kg)), words("sheets.tag.hold")
    elif count > 1:  # it was cut for another order, and no sheet says this
        step = joined(words("sheets.tag.break_into", count=count, kg=kg), step)
    elif used.is_part:
        step = joined(words("sheets.tag.unwind", kg=kg), step or words("sheets.tag.dispatch"))
    return Tag(
        used.tag,
        kind,
        words("sheets.size", thickness=strip.thickness, width=strip.width),
        words("sheets.amount.kg", kg=used.kg),
        _facts(words, facts, coil),
        words("sheets.tag.next", step=step or words("sheets.tag.dispatch")),
    )


def _piece_tags(words: Wording, lane: LaneWork, piece: Piece) -> Iterator[Tag]:
    coil, orders = piece.coil, [strip.order for strip in ((piece,) if piece.order else lane.strips) if strip.order]
    grade = coil.grade
    if piece.order and piece.is_substitute:
        grade = words("sheets.tag.substitute", grade=grade, ordered=piece.order.grade)
    facts = {
        "grade": grade,
        "parent": coil.id,
        "heat": coil.heat,
        "order": ", ".join(dict.fromkeys(order.id for order in orders)),
        "customer": ", ".join(dict.fromkeys(order.customer for order in orders if order.customer)),
    }
    for part, (tag_id, surplus_kg) in enumerate(zip(piece.tag_ids, piece.surplus_by_coil, strict=True), 1):
        kg = piece.weight_kg / piece.breaks
        station = Station.STOCK if surplus_kg == kg and piece.next_station == Station.DISPATCH else piece.next_station
        own = replace(piece, weight_kg=kg, surplus_kg=surplus_kg, next_station=station)
        broken = words("sheets.tag.part", number=part, of=piece.breaks) if piece.breaks > 1 else ""
        is_for_stock = station == Station.STOCK or own.is_surplus
        yield Tag(
            tag_id,
            joined(_kind(words, own, broken), _reservation(words, coil) if is_for_stock else ""),
            words("sheets.size", thickness=piece.thickness, width=piece.width),
            words("sheets.amount.kg", kg=kg),
            _facts(words, facts, coil),
            _next_step(words, lane, own),
        )


def _rest_tag(words: Wording, coil: Coil, left_kg: float) -> Tag:
    """It replaces the coil's own tag, whose weight no longer holds."""
    facts = {"grade": coil.grade, "heat": coil.heat, "location": coil.location}
    if coil.extra_trim:
        facts["extra_trim"] = words.with_unit("mm", coil.extra_trim)
    return Tag(
        coil.id,
        joined(words("sheets.kind.rest"), _reservation(words, coil)),
        words("sheets.size", thickness=coil.thickness, width=coil.width),
        words("sheets.amount.kg", kg=left_kg),
        _facts(words, facts, coil),
        words("sheets.tag.next", step=words("layout.station.stock")),
    )


def _facts(words: Wording, facts: dict[str, str], coil: Coil) -> list[tuple[str, str]]:
    """Several matched columns share a line, so that the others keep their size."""
    lines = [(words(f"sheets.column.{name}"), value or "–") for name, value in facts.items()]
    if matched := [(matched_title(words, cell.column), cell.text) for cell in coil.matched]:
        (label, text), *others = matched
        lines.append((label, joined(text, *(f"{title}: {value}" for title, value in others))))
    return lines


def _too_light(words: Wording, order: Order, kg: Kg) -> str:
    return words("sheets.tag.too_light", kg=kg, least=order.min_coil_kg)


def _reservation(words: Wording, coil: Coil) -> str:
    return words("sheets.tag.reserved", name=coil.reserved_for) if coil.reserved_for else ""


def _kind(words: Wording, piece: Piece, broken: str) -> str:
    surplus = ""
    if piece.is_surplus:
        surplus = words("sheets.surplus").upper()
    elif piece.order and piece.held_kg:
        surplus = _too_light(words, piece.order, piece.held_kg)
    elif round(piece.surplus_kg):
        surplus = words("sheets.tag.part_surplus", kg=piece.surplus_kg)
    return joined(words(f"sheets.kind.{piece.kind}"), broken, surplus)


def _next_step(words: Wording, lane: LaneWork, piece: Piece) -> str:
    is_finished = piece.kind == PieceKind.STRIP and piece.next_station == Station.DISPATCH
    if piece.held_kg:
        before = "" if is_finished else words(f"layout.station.{piece.next_station}")
        return words("sheets.tag.next", step=joined(before, words("sheets.tag.hold")))
    if piece.next_station == Station.LAMINATOR:
        step = words("sheets.slitter.to_laminator", thickness=lane.place.thickness)
    elif is_finished and piece.cut_length:
        step = words("sheets.tag.cut_to_length", length=piece.cut_length)
    elif is_finished:
        step = words("sheets.tag.dispatch")
    else:
        step = words(f"layout.station.{piece.next_station}")
        if piece.cut_length:
            step += ", " + words("sheets.then_cut", length=piece.cut_length)
    if is_finished and round(piece.surplus_kg):
        step = words("sheets.tag.keep_surplus", kg=piece.surplus_kg, step=step)
    return words("sheets.tag.next", step=step)
