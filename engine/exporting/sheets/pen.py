"""Draws on one page, in points from its top left corner, in black and greys alone."""

from enum import Enum

from reportlab.pdfgen.canvas import Canvas

from engine.exporting.sheets.codes import QrCode
from engine.exporting.sheets.lettering import CAP_HEIGHT, LEADING, Lines, font, printable, width_of

BLACK, RULE, DARK, LIGHT, WHITE = 0.0, 0.55, 0.78, 0.9, 1.0


class Align(float, Enum):
    """How much of a text lies left of its anchor."""

    LEFT = 0.0
    CENTRE = 0.5
    RIGHT = 1.0


class Pen:
    """Shapes go out as plain PDF operators, which is several times faster than reportlab's calls. Text goes on top."""

    def __init__(self, canvas: Canvas, height: float) -> None:
        self._canvas, self._height = canvas, height
        self._shapes: list[str] = []
        self._text = canvas.beginText()
        self._font: tuple[bool, float] | None = None

    def finish(self) -> None:
        self._canvas.addLiteral(f"q 1 0 0 -1 0 {self._height:.2f} cm\n" + "\n".join(self._shapes) + "\nQ")
        self._canvas.drawText(self._text)
        self._canvas.showPage()

    def text(self, x: float, y: float, text: str, size: float, bold: bool = False, align: Align = Align.LEFT) -> None:
        """One line, with the middle of its capitals at `y`."""
        if text:
            shift = align * width_of(text, size, bold) if align else 0
            self._text.setTextOrigin(x - shift, self._height - y - size * CAP_HEIGHT / 2)
            self._write(text, size, bold)

    def upright_text(self, x: float, bottom: float, text: str, size: float) -> None:
        """One line that reads upwards, centred on `x`."""
        self._text.setTextTransform(0, 1, -1, 0, x + size * CAP_HEIGHT / 2, self._height - bottom)
        self._write(text, size, False)

    def _write(self, text: str, size: float, bold: bool) -> None:
        if self._font != (bold, size):
            self._font = bold, size
            self._text.setFont(font(bold).fontName, size)
        self._text.textLine(printable(text))

    def lines(self, x: float, top: float, lines: Lines, align: Align = Align.LEFT) -> None:
        for index, line in enumerate(lines.lines):
            self.text(x, top + (index + 0.5) * lines.size * LEADING, line, lines.size, lines.bold, align)

    def rule(self, *points: tuple[float, float], weight: float = 0.5, grey: float = BLACK) -> None:
        path = " ".join(f"{x:.2f} {y:.2f} {'l' if index else 'm'}" for index, (x, y) in enumerate(points))
        self._shapes.append(f"{grey} G {weight} w {path} S")

    def fill(self, x: float, y: float, width: float, height: float, grey: float) -> None:
        self._shapes.append(f"{grey} g {x:.2f} {y:.2f} {width:.2f} {height:.2f} re f")

    def frame(self, x: float, y: float, width: float, height: float, weight: float = 1.0) -> None:
        self._shapes.append(f"0 G {weight} w {x:.2f} {y:.2f} {width:.2f} {height:.2f} re S")

    def hatch(self, x: float, y: float, width: float, height: float, pitch: int, *, crossed: bool = False) -> None:
        self._shapes.append(f"q {x:.2f} {y:.2f} {width:.2f} {height:.2f} re W n")
        for step in range(0, round(width + height), pitch):
            self.rule((x + step, y), (x + step - height, y + height))
            if crossed:
                self.rule((x + step - height, y), (x + step, y + height))
        self._shapes.append("Q")

    def code(self, x: float, y: float, side: float, code: QrCode) -> None:
        module = side / code.modules
        runs = " ".join(f"{column} {row} {length} 1 re" for column, row, length in code.runs)
        self._shapes.append(f"q 0 g {module:.4f} 0 0 {module:.4f} {x:.2f} {y:.2f} cm {runs} f Q")
