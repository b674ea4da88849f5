"""The command line. Each command is a module of this package, listed in `parser.COMMANDS`, with two functions:

    add_arguments(parser: ArgumentParser, words: Wording) -> None
    run(arguments: Namespace, words: Wording) -> int

`run` returns the exit status, or raises `InputError`, which is put into words on standard error with status 2.
"""

from engine.cli.dispatch import asks_for_window, refuse, run, run_without_display

__all__ = ["asks_for_window", "refuse", "run", "run_without_display"]
