"""The dialog for one coil's actual weights and rejected strips, with its balance as they are typed."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QWidget

from engine import shop_floor
from engine.exporting.phrases import order_label
from engine.importing import typed_weight
from engine.model import Cut, CutStrip, InputError, Kg, Message
from engine.wording import Wording
from gui.pages.floor.controls import big_button, enlarged
from gui.theme import colours, for_screen
from gui.widgets import Card, ElidedLabel, button, column, label, row, scrolling, set_tone
from gui.widgets.dialog import Dialog
from gui.widgets.painted import RIGHT

_ROW = 42  # pixels
_BETWEEN_ROWS = 6
_MOST_ROWS = 8  # in sight at once, on a screen of 768 lines


class WeightsDialog(Dialog):
    """No button is the default: Enter, which is also how a scanner or a scale ends its line, goes to the next field."""

    TAKE_BACK = 2  # a result, beside Accepted and Rejected

    def __init__(self, parent: QWidget, words: Wording, cut: Cut, *, is_recorded: bool, piece: str = "") -> None:
        super().__init__(parent)
        self._words, self._cut = words, cut
        self.actuals = self._before = shop_floor.Actuals.of(cut)
        self.fields: dict[str, QLineEdit] = {}  # by the id of the coil, a strip or the remnant
        self.rejects: dict[str, QPushButton] = {}
        self._grid = QGridLayout()
        self._fill_grid()
        self.balance = enlarged(label(wrap=True), 15)
        self.balance.setMinimumSize(1, for_screen(40, 30))  # a long id must not widen the dialog
        self.save = big_button(
            words("floor.weights.save" if is_recorded else "floor.coil.tick"), self.accept, "primary"
        )
        self.take_back = big_button(words("floor.weights.take_back"), lambda: self.done(self.TAKE_BACK))
        self._lay_out(words("floor.weights.title", coil=cut.id))
        self.take_back.setVisible(is_recorded)
        self._weigh()
        parents = {strip.parent: strip.id for strip in reversed(cut.strips) if strip.parent != cut.coil.id}
        self._first = self.fields.get(parents.get(piece, piece), self.fields[cut.coil.id])

    def _lay_out(self, title: str) -> None:
        words, table = self._words, Card(padding=12)
        self._area = scrolling(column(self._grid, None), title)
        table.body.addWidget(self._area)
        buttons = row(self.take_back, None, self.save, big_button(words("window.cancel"), self.reject), spacing=10)
        heading = ElidedLabel(title, "title"), label(words("floor.weights.help"), "muted", wrap=True)
        self.lay_out(*heading, table, self.balance, buttons, grows=2)
        self.setWindowTitle(title)
        self.ask_for_size(900, 270 + (_ROW + _BETWEEN_ROWS) * min(_MOST_ROWS, len(self.fields)))

    def _fill_grid(self) -> None:
        words, cut, grid = self._words, self._cut, self._grid
        grid.setContentsMargins(0, 0, 6, 0)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(for_screen(_BETWEEN_ROWS, 3))
        for place, (name, stretch) in enumerate((("piece", 3), ("what", 5), ("planned", 0), ("actual", 0))):
            caption = label(words(f"floor.weights.column.{name}"), "caption")
            if not stretch:
                caption.setAlignment(RIGHT)
            grid.addWidget(caption, 0, place)
            grid.setColumnStretch(place, stretch)
        self._add_row(
            cut.coil.id,
            words("floor.weights.whole_coil" if cut.run.part_kg is None else "floor.weights.part"),
            cut.coil.weight_kg,
            cut.weighed_kg,
        )
        for strip in cut.strips:
            order = order_label(words, strip.order)
            what = words("floor.weights.strip", thickness=strip.thickness, width=strip.width, order=order)
            self._add_reject(strip, self._add_row(strip.id, what, strip.planned_kg, strip.weighed_kg))
        if remnant := cut.remnant:
            what = words("floor.weights.remnant", width=remnant.width)
            self._add_row(remnant.id, what, cut.planned_remnant_kg, self.actuals.weights.get(remnant.id))

    def _add_row(self, name: str, what: str, planned: Kg, weighed: Kg | None) -> int:
        field = self.fields[name] = enlarged(QLineEdit(self._text_of(weighed)), 17, _ROW)
        field.setAlignment(RIGHT)
        field.setFixedWidth(120)
        field.setPlaceholderText(self._words.unit("kg"))
        field.setAccessibleName(f"{self._words('floor.weights.column.actual')}: {name}")
        field.setInputMethodHints(Qt.InputMethodHint.ImhFormattedNumbersOnly)
        field.textChanged.connect(self._weigh)
        figure = enlarged(label(self._words("floor.kg", kg=planned), "muted"), 16)
        figure.setAlignment(RIGHT)
        cells = enlarged(ElidedLabel(name, "strong"), 16), enlarged(ElidedLabel(what), 15), figure, field
        for place, cell in enumerate(cells):
            self._grid.addWidget(cell, len(self.fields), place)
        return len(self.fields)

    def _add_reject(self, strip: CutStrip, line: int) -> None:
        reject = self.rejects[strip.id] = enlarged(button("", self._weigh), 15, _ROW)
        red, ground = colours().error.name(), colours().error_soft.name()
        checked = f"QPushButton:checked {{ color: {red}; border-color: {red}; background: {ground}; }}"
        reject.setStyleSheet(reject.styleSheet() + checked)
        reject.setCheckable(True)
        reject.setChecked(strip.rejected)
        reject.setFixedWidth(124)
        reject.setAccessibleName(f"{self._words('floor.weights.reject')}: {strip.id}")
        self._grid.addWidget(reject, line, 4)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._focus(self._first)

    def _focus(self, field: QLineEdit) -> None:
        field.setFocus()
        field.selectAll()
        self._area.ensureWidgetVisible(field)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        fields, focused = list(self.fields.values()), self.focusWidget()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focused, QPushButton):
            focused.click()
        elif following := next((after for field, after in pairwise(fields) if field is focused), None):
            self._focus(following)
        else:
            self.save.setFocus()

    def _weigh(self) -> None:
        words = self._words
        for reject in self.rejects.values():
            reject.setText(words("floor.weights.rejected" if reject.isChecked() else "floor.weights.reject"))
        try:
            self.actuals = self._typed()
            cut = shop_floor.with_actuals(self._cut, self.actuals)
        except InputError as error:
            self._say(error.messages[0], is_sound=False)
        else:
            figures = {"good": cut.good_kg, "rejected": cut.rejected_kg, "remnant": cut.remnant_kg}
            yields = {"actual": cut.actual_yield_pct, "planned": cut.planned_yield_pct}
            self._say(Message("floor.weights.balance", scrap=cut.scrap_kg, **figures, **yields), is_sound=True)

    def _say(self, message: Message, *, is_sound: bool) -> None:
        self.balance.setText(self._words(message))
        set_tone(self.balance, "plain" if is_sound else "error")
        self.save.setEnabled(is_sound)
        for name, field in self.fields.items():
            set_tone(field, "error" if name in (message.values.get("piece"), message.values.get("coil")) else "plain")

    def _typed(self) -> shop_floor.Actuals:
        weights = {
            name: self._weight(name, text) for name, field in self.fields.items() if (text := field.text().strip())
        }
        coil_kg = weights.pop(self._cut.coil.id, None)
        return shop_floor.Actuals(
            weights, frozenset(name for name, each in self.rejects.items() if each.isChecked()), coil_kg
        )

    def _weight(self, name: str, text: str) -> Kg:
        before = self._before.coil_kg if name == self._cut.coil.id else self._before.weights.get(name)
        if before is not None and text == self._text_of(before):
            return before
        try:
            return typed_weight(text, self._words)
        except InputError as error:
            raise InputError(Message("floor.impossible_weight", piece=name)) from error

    def _text_of(self, kg: Kg | None) -> str:
        return "" if kg is None else self._words.weight(kg).replace(self._words.thousands, "")
