"""The Plant settings page: a form for everything in the plant file."""

from gui.pages.settings.page import SettingsPage

__all__ = ["SettingsPage"]
