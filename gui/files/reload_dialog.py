"""Shows what a reload will change before it does, and asks wherever the files can be read in two ways."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QButtonGroup, QComboBox, QLayout, QRadioButton, QWidget

from engine import shop_floor
from engine.importing import Imported, Kind, with_earlier_values
from engine.model import Coil, Job, Message, Order, Quantities
from engine.shop_floor import Question, Reloaded
from engine.wording import Wording
from gui.document import Document
from gui.files.imported_rows import fault_notices
from gui.widgets import Card, button, column, label, literal, named, refill, row, scrolling, set_tone
from gui.widgets.dialog import Dialog

MOST_LINES = 40  # of changes or of notices
ONLY_ADDS = "only adds"  # the key of a question

Merger = Callable[[Quantities | None, Mapping[str, int]], Reloaded]


def merge_files(parent: QWidget, document: Document, found: Imported, replaces: bool) -> Reloaded | None:
    """None, if the planner cancels. A job with no plan, cuts or changes of its own just takes the files.

    A table that `replaces` the job's also takes the place of what the planner typed there. A file that lacks
    most of the job's rows may be meant only to add some, which is the likelier reading if it is short and the job
    is under way.
    """

    def merger(quantities: Quantities | None, answers: Mapping[str, int]) -> Reloaded:
        job = replace(document.job, quantities=quantities)
        if replaces:
            job = replace(job, listed_coils=None) if Kind.STOCK in found.kinds else job
            job = replace(job, listed_orders=None) if Kind.ORDERS in found.kinds else job

        def merge(adds: bool = False) -> Reloaded:
            known = replace(job, listed_coils=None, listed_orders=None) if adds else job
            tables = _tables(with_earlier_values(found, known))
            return shop_floor.reload(job, *tables, cancelled=found.cancelled, answers=answers, adds=adds)

        whole = merge()
        if replaces or not whole.most_gone:
            return whole
        rows = zip(_tables(found), (job.coils, job.orders), strict=True)
        is_short = all(new is None or 2 * len(new) < len(old) for new, old in rows)
        if not (is_short or _is_under_way(job)):
            return whole
        readings = Message("reload.most_gone.is_whole"), Message("reload.most_gone.adds")
        question = Question(
            ONLY_ADDS, whole.most_gone[-1], readings, answers.get(ONLY_ADDS, int(is_short and _is_under_way(job)))
        )
        chosen = merge(adds=True) if question.chosen else whole
        return replace(chosen, questions=(question, *chosen.questions))

    job = document.job
    reloaded = merger(job.quantities, {})
    has_new_faults = not {row.as_listed for row in found.faulty} <= set(job.listed_faults)
    is_news = reloaded.changes or has_new_faults
    if not (reloaded.questions or (is_news and (reloaded.notices or _is_under_way(job)))):
        return reloaded
    errors = dict.fromkeys(problem for row in found.faulty for problem in row.problems.values())
    faults = (*fault_notices(with_earlier_values(found, job), reloaded.job), *errors)
    dialog = ReloadDialog(parent, document.words, reloaded, merger, Kind.ORDERS in found.kinds, faults)
    is_accepted = dialog.exec()
    dialog.deleteLater()
    # Merged once more, since cuts may have come in while the dialog was open.
    return merger(dialog.reloaded.job.quantities, dialog.answers) if is_accepted else None


def _tables(found: Imported) -> tuple[Sequence[Coil] | None, Sequence[Order] | None]:
    return found.coils if Kind.STOCK in found.kinds else None, found.orders if Kind.ORDERS in found.kinds else None


def _is_under_way(job: Job) -> bool:
    return bool(job.plan or job.revision or job.cut_count)


class ReloadDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        words: Wording,
        first: Reloaded,
        merger: Merger,
        asks_meaning: bool,
        faults: Sequence[Message] = (),
    ) -> None:
        super().__init__(parent)
        self._words, self._merger, self.reloaded = words, merger, first
        self._faults = faults
        self.answers: dict[str, int] = {}
        self.choices: dict[str, list[QRadioButton]] = {}
        self.meaning = named(QComboBox(), words("reload.dialog.meaning"))
        for meaning in (None, *Quantities):
            self.meaning.addItem(words(f"reload.meaning.{meaning or 'unknown'}"), meaning and meaning.value)
        self.meaning.setCurrentIndex([None, *Quantities].index(first.job.quantities))
        self.meaning.currentIndexChanged.connect(self._merge)
        self.apply = button(words("reload.dialog.apply"), self.accept, "primary")
        self.apply.setDefault(True)
        self._area = scrolling(column(), words("reload.dialog.changes"))
        meaning_row = QWidget()
        meaning_row.setLayout(row(label(words("reload.dialog.meaning")), self.meaning, None))
        buttons = row(meaning_row, None, self.apply, button(words("window.cancel"), self.reject))
        self.lay_out(label(words("reload.dialog.heading"), "heading"), self._area, buttons, grows=1)
        meaning_row.setVisible(asks_meaning and bool(first.job.cut_count or first.job.revision))
        self.setWindowTitle(words("reload.dialog.heading"))
        self.ask_for_size(860, 600 if first.questions or faults else 440)
        self._show()

    def _merge(self) -> None:
        meaning = self.meaning.currentData()
        self.reloaded = self._merger(Quantities(meaning) if meaning else None, self.answers)
        self._show()

    def _answer(self, key: str, reading: int, _is_checked: bool = True) -> None:
        self.answers[key] = reading
        self._merge()
        if key in self.choices:
            self.choices[key][reading].setFocus()

    def _show(self) -> None:
        reloaded, lines, place = self.reloaded, column(spacing=10), self._area.verticalScrollBar().value()
        self.choices = {}
        if self._faults:
            lines.addLayout(self._section("faults", self._faults))
        for question in reloaded.questions:
            lines.addWidget(self._card(question))
        lines.addLayout(self._section("changes", reloaded.changes or [Message("reload.dialog.no_change")]))
        if reloaded.notices:
            lines.addLayout(self._section("notices", reloaded.notices))
        lines.addStretch(1)
        refill(self._area, lines)
        self._area.verticalScrollBar().setValue(place)

    def _card(self, question: Question) -> Card:
        card = Card(padding=12)
        group = QButtonGroup(card)
        card.body.addWidget(label(self._words(question.text), "strong", wrap=True))
        for number, reading in enumerate(question.readings):
            choice = QRadioButton(literal(self._words(reading)))
            choice.setChecked(number == question.chosen)
            choice.clicked.connect(partial(self._answer, question.key, number))
            group.addButton(choice)
            card.body.addWidget(choice)
            self.choices.setdefault(question.key, []).append(choice)
        return card

    def _section(self, name: str, messages: Sequence[Message]) -> QLayout:
        words, lines = self._words, column(label(self._words(f"reload.dialog.{name}"), "strong"), spacing=6)
        for message in messages[:MOST_LINES]:
            line = label(words(message), wrap=True)
            is_error = name == "faults" or message.key in ("issuing.wrong", "reload.older")
            set_tone(line, "error" if is_error else "plain")
            lines.addWidget(line)
        if len(messages) > MOST_LINES:
            lines.addWidget(label(words("reload.dialog.more", count=len(messages) - MOST_LINES), "muted"))
        return lines
