"""The Floor page: the operator sees the next setup, and records what is cut."""

from gui.pages.floor.page import FloorPage

__all__ = ["FloorPage"]
