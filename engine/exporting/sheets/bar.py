"""A coil's width drawn to scale: trims, lanes, spare width, and the knife positions beneath."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.exporting.sheets.flow import Block
from engine.exporting.sheets.lettering import width_of
from engine.exporting.sheets.pen import BLACK, DARK, LIGHT, WHITE, Align, Pen
from engine.model import LaneKind, Microns
from engine.wording import Wording

WIDTH_SIZE, LEAST_WIDTH_SIZE = 17, 11  # a width that would be smaller inside its lane goes to a callout
NUMBER_SIZE = 10
KNIFE_SIZE = 10
EDGE_LABEL = 13
CALLOUTS = 36
LEADER = 11


@dataclass(frozen=True, slots=True)
class Slot:
    """A lane of a coil, or a strip of an intermediate coil."""

    number: int
    start: Microns
    end: Microns
    kind: LaneKind = LaneKind.STRIP
    caption: str = ""


@dataclass(frozen=True)
class Bar:
    steel: Microns
    trim: Microns
    slots: Sequence[Slot]

    @property
    def knives(self) -> tuple[Microns, ...]:
        return (self.trim, *(slot.end for slot in self.slots))

    @property
    def spare(self) -> Microns:
        return self.steel - self.knives[-1] - self.trim


def bar_block(bar: Bar, words: Wording, width: float, height: float) -> Block:
    drawing = _Drawing(bar, words, width, height)
    return Block(drawing.top + height + drawing.knives_height, drawing.draw, keep_with_next=True)


class _Drawing:
    def __init__(self, bar: Bar, words: Wording, width: float, height: float) -> None:
        self.bar, self.words, self.width, self.height = bar, words, width, height
        self.scale = width / bar.steel
        self.narrow = [slot for slot in bar.slots if self._width_size(slot) < LEAST_WIDTH_SIZE]
        self.top = EDGE_LABEL + (CALLOUTS if self.narrow else 0)
        self.knives = [words.mm(knife) for knife in bar.knives]
        self.upright = sum(width_of(text, KNIFE_SIZE) + 6 for text in self.knives) > width
        longest = max(width_of(text, KNIFE_SIZE) for text in self.knives)
        self.knives_height = LEADER + 7 + (longest if self.upright else KNIFE_SIZE)

    def _width_size(self, slot: Slot) -> float:
        room = (slot.end - slot.start) * self.scale - 4
        widest = max(width_of(self.words.mm(slot.end - slot.start), 1, True), width_of(str(slot.number), 1))
        return min(WIDTH_SIZE, room / widest)

    def draw(self, pen: Pen, x: float, y: float) -> None:
        pen.text(x, y + 5, self.words("sheets.bar.reference_edge"), 9)
        pen.text(x + self.width, y + 5, self.words("sheets.bar.far_edge"), 9, align=Align.RIGHT)
        top = y + self.top
        self._draw_scrap(pen, x, top)
        for slot in self.bar.slots:
            self._draw_slot(pen, x, top, slot)
        pen.frame(x, top, self.width, self.height)
        self._draw_callouts(pen, x, top)
        self._draw_knives(pen, x, top)

    def _draw_scrap(self, pen: Pen, x: float, top: float) -> None:
        trim, spare = self.bar.trim * self.scale, self.bar.spare * self.scale
        if spare:
            left = x + self.bar.knives[-1] * self.scale
            pen.hatch(left, top, spare, self.height, 5, crossed=True)
            label = self.words("sheets.bar.spare", width=self.bar.spare)
            if (needed := width_of(label, 10) + 8) <= spare - 4:
                pen.fill(left + (spare - needed) / 2, top + self.height / 2 - 8, needed, 16, WHITE)
                pen.text(left + spare / 2, top + self.height / 2, label, 10, align=Align.CENTRE)
        if trim:
            pen.fill(x, top, trim, self.height, BLACK)
            pen.fill(x + self.width - trim, top, trim, self.height, BLACK)

    def _draw_slot(self, pen: Pen, x: float, top: float, slot: Slot) -> None:
        left, width = x + slot.start * self.scale, (slot.end - slot.start) * self.scale
        centre, text, size = left + width / 2, self.words.mm(slot.end - slot.start), self._width_size(slot)
        caption = slot.caption if width_of(slot.caption, 9) <= width - 6 else ""
        if slot.kind in (LaneKind.ROLLED, LaneKind.RECUT):
            pen.fill(left, top, width, self.height, DARK if slot.kind == LaneKind.ROLLED else LIGHT)
        elif slot.kind == LaneKind.REMNANT:
            pen.hatch(left, top, width, self.height, 9)
        if size < LEAST_WIDTH_SIZE:
            return
        if slot.kind == LaneKind.REMNANT:
            patch = min(width, 8 + max(width_of(text, size, True), width_of(caption, 9)))
            pen.fill(centre - patch / 2, top + 2, patch, self.height - 4, WHITE)
        captioned = any(each.caption for each in self.bar.slots)
        number_at, width_at = (0.18, 0.51) if captioned else (0.22, 0.63)
        pen.text(centre, top + number_at * self.height, str(slot.number), NUMBER_SIZE, align=Align.CENTRE)
        pen.text(centre, top + width_at * self.height, text, size, True, Align.CENTRE)
        pen.text(centre, top + 0.84 * self.height, caption, 9, align=Align.CENTRE)

    def _draw_callouts(self, pen: Pen, x: float, top: float) -> None:
        if not self.narrow:
            return
        texts = [self.words.mm(slot.end - slot.start) for slot in self.narrow]
        ems = [
            max(width_of(text, 1, True), width_of(str(slot.number), 1)) + 0.6
            for text, slot in zip(texts, self.narrow, strict=True)
        ]
        size = min(12, self.width / sum(ems))
        centres = [(slot.start + slot.end) / 2 * self.scale for slot in self.narrow]
        places = spread(centres, [size * em for em in ems], self.width)
        for slot, text, centre, place in zip(self.narrow, texts, centres, places, strict=True):
            pen.text(x + place, top - 31, str(slot.number), 0.75 * size, align=Align.CENTRE)
            pen.text(x + place, top - 19, text, size, True, Align.CENTRE)
            pen.rule((x + place, top - 12), (x + centre, top - 2), (x + centre, top + 8))

    def _draw_knives(self, pen: Pen, x: float, top: float) -> None:
        size = min(KNIFE_SIZE, self.width / len(self.knives) / 1.15)
        widths = [1.15 * size if self.upright else width_of(text, size) + 6 for text in self.knives]
        knives, bottom = [knife * self.scale for knife in self.bar.knives], top + self.height
        for text, knife, place in zip(self.knives, knives, spread(knives, widths, self.width), strict=True):
            pen.rule((x + knife, top), (x + knife, bottom + 2), weight=1)
            pen.rule((x + knife, bottom + 2), (x + place, bottom + LEADER))
            if self.upright:
                pen.upright_text(x + place, bottom + LEADER + 2 + width_of(text, size), text, size)
            else:
                pen.text(x + place, bottom + LEADER + 7, text, size, align=Align.CENTRE)


def spread(centres: Sequence[float], widths: Sequence[float], room: float) -> list[float]:
    """Centres for labels in a row, in their order, as near those wanted as they can be without overlap.

    Less the widths of the labels before it, each label's left edge must not fall: pool neighbours that do, at their
    mean.
    """
    before, pools, used = [], list[tuple[float, int]](), 0.0
    for centre, width in zip(centres, widths, strict=True):
        before.append(used + width / 2)
        total, count = centre - before[-1], 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            total, count = total + pools[-1][0], count + pools.pop()[1]
        pools.append((total, count))
        used += width
    shifts = (min(max(total / count, 0), room - used) for total, count in pools for _ in range(count))
    return [shift + offset for shift, offset in zip(shifts, before, strict=True)]
