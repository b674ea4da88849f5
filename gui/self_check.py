"""The self-check under Help, with its report to copy."""

from functools import partial

from PySide6.QtWidgets import QApplication, QPlainTextEdit, QWidget

from engine.self_check import report
from engine.wording import Wording
from gui.tasks import Task
from gui.widgets import button, label, named, row
from gui.widgets.dialog import Dialog


class SelfCheck(Dialog):
    def __init__(self, parent: QWidget, words: Wording) -> None:
        super().__init__(parent)
        self.setWindowTitle(words("self_check.title"))
        self.text = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), self.windowTitle())
        self.copy = button(words("self_check.copy"), lambda: QApplication.clipboard().setText(self.text.toPlainText()))
        self.copy.setEnabled(False)
        buttons = row(None, self.copy, button(words("window.close"), self.accept, "primary"))
        self.lay_out(label(words("self_check.begun"), wrap=True), self.text, buttons, grows=1)
        self.ask_for_size(680, 380)
        task = Task(self, partial(_check, words))
        task.progressed.connect(self.text.appendPlainText)
        task.ended.connect(lambda: self.copy.setEnabled(True))
        self.finished.connect(lambda: task.abandon())
        task.start()


def _check(words: Wording, task: Task) -> None:
    for line in report(words, should_stop=task.should_stop):
        task.report(line.text)


def run_self_check(parent: QWidget, words: Wording) -> None:
    dialog = SelfCheck(parent, words)
    dialog.exec()
    dialog.deleteLater()
