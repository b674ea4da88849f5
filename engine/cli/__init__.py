"""The command line. Each command is a module of this package, listed in `parser.COMMANDS`."""

from engine.cli.dispatch import asks_for_window, refuse, run, run_without_display

__all__ = ["asks_for_window", "refuse", "run", "run_without_display"]
