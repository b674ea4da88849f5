"""The Stock and Orders pages: the same table, for coils or for orders."""

from gui.pages.tables.page import TablePage

__all__ = ["TablePage"]
