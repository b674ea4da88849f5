"""The frame of a small dialog, and the one that asks for a day."""

from datetime import date

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QCalendarWidget, QToolButton, QWidget

from engine.wording import Wording
from gui.theme import colours, for_screen
from gui.widgets.basics import button, column, label, row
from gui.widgets.dialog import Dialog


class Question(Dialog):
    """A heading, a line of explanation, whatever goes into `body`, and two buttons. Show it with `open`."""

    def __init__(self, parent: QWidget, words: Wording, heading: str, text: str, verb: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Coilplan")
        self.setAccessibleName(heading)
        self.body, self.text = column(spacing=for_screen(10, 6)), label(text, "muted", wrap=True)
        self.ok = button(verb, self.accept, "primary")
        self.ok.setDefault(True)
        self.buttons = row(None, self.ok, button(words("window.cancel"), self.reject))
        self.lay_out(label(heading, "heading", wrap=True), self.text, self.body, self.buttons, grows=2)


class DayQuestion(Question):
    def __init__(self, parent: QWidget, words: Wording, heading: str, text: str, day: date) -> None:
        super().__init__(parent, words, heading, text, words("calendar.use_day"))
        self.calendar = QCalendarWidget()
        self.calendar.setAccessibleName(heading)
        self.calendar.setLocale(QLocale(words.language))
        self.calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        self.calendar.setStyleSheet(_calendar_look())
        weekend = QTextCharFormat()
        weekend.setForeground(colours().muted)
        for weekday in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            self.calendar.setWeekdayTextFormat(weekday, weekend)
        self.calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        earlier, later, year = words("calendar.prevmonth"), words("calendar.nextmonth"), words("calendar.year")
        names = {"calendarview": heading, "prevmonth": earlier, "nextmonth": later, "yearedit": year}
        for part in self.calendar.findChildren(QWidget):
            part.setAccessibleName(names.get(part.objectName().removeprefix("qt_calendar_"), ""))
            if isinstance(part, QToolButton):
                part.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.calendar.activated.connect(self.accept)
        self.body.addWidget(self.calendar)
        self.ask_for_size(420, for_screen(420, 360))
        self.calendar.setFocus()

    @property
    def day(self) -> date:
        chosen = self.calendar.selectedDate()
        return date(chosen.year(), chosen.month(), chosen.day())


def _calendar_look() -> str:
    theme = colours()
    return f"""
        #qt_calendar_navigationbar {{ background: {theme.accent_soft.name()}; }}
        QToolButton {{ color: {theme.text.name()}; font-weight: bold; border: none; padding: 7px 10px; }}
        QToolButton:hover {{ background: {theme.hover.name()}; }}
        QToolButton:focus {{ background: {theme.accent.name()}; color: {theme.on_accent.name()}; }}
        QToolButton::menu-indicator {{ image: none; }}
        #qt_calendar_prevmonth {{ qproperty-icon: none; qproperty-text: "←"; }}
        #qt_calendar_nextmonth {{ qproperty-icon: none; qproperty-text: "→"; }}
        QTableView {{
            selection-background-color: {theme.accent.name()}; selection-color: {theme.on_accent.name()}; outline: none;
        }}
    """
