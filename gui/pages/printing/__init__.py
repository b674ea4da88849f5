"""The Print page."""

from gui.pages.printing.page import PrintPage

__all__ = ["PrintPage"]
