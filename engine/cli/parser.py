"""Builds the argument parser, in the user's language."""

import argparse
import importlib.util
import shutil
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

from engine import __version__
from engine.cli.console import BAD_INPUT, program_name
from engine.wording import LANGUAGES, Wording

COMMANDS = ("plan", "check", "read", "sample", "template", "plant", "knapsack", "warm-up")

# argparse's own sentences, which it passes through gettext, and the key of each under `cli.parser`.
_STOCK_PHRASES = {
    "usage: ": "usage",
    "options": "options",
    "positional arguments": "arguments",
    "show this help message and exit": "help",
    "argument %(argument_name)s: %(message)s": "argument",
    "unrecognized arguments: %s": "unrecognised",
    "the following arguments are required: %s": "required",
    "expected one argument": "needs_value",
    "invalid choice: %(value)r (choose from %(choices)s)": "choice",
    "invalid %(type)s value: %(value)r": "value",
}


class _Parser(argparse.ArgumentParser):
    words = Wording()

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, self.words("cli.parser.error", problem=message, command=self.prog) + "\n")


class _Layout(argparse.HelpFormatter):
    """Wraps paragraphs, and leaves indented lines, such as examples, as they are."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=28, width=min(shutil.get_terminal_size().columns - 2, 110))

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return "\n".join(line if line.startswith(" ") else textwrap.fill(line, width) for line in text.splitlines())


def parse(arguments: Sequence[str], words: Wording) -> argparse.Namespace:
    """The result's `run` is the command's. Raises `SystemExit` after help, the version or a mistake."""
    with _stock_phrases_in(words):
        return _build(words).parse_args(arguments)


def _build(words: Wording) -> argparse.ArgumentParser:
    program = program_name()
    parser = _Parser(
        prog=program,
        usage=words("cli.usage", program=program),
        description=words("cli.description"),
        epilog=words("cli.examples", program=program),
        formatter_class=_Layout,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"Coilplan {__version__}", help=words("cli.version"))
    commands = parser.add_subparsers(
        title=words("cli.commands_title"), metavar=words("cli.name.command"), prog=program, required=True
    )
    parsers = [parser]
    for name in COMMANDS:
        module_name = name.replace("-", "_")
        from engine.cli import starters

        module = getattr(starters, name.upper(), None)
        if not module and not importlib.util.find_spec(f"engine.cli.{module_name}"):
            continue
        module, summary = (
            module or importlib.import_module(f"engine.cli.{module_name}"),
            words(f"cli.command.{module_name}"),
        )
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=words(f"cli.example.{module_name}", program=program),
            formatter_class=_Layout,
            allow_abbrev=False,
        )
        module.add_arguments(command, words)
        command.set_defaults(run=module.run)
        parsers.append(command)
    for each in parsers:
        each.words = words
        each.add_argument("--lang", choices=LANGUAGES, help=words("cli.lang"))
    return parser


@contextmanager
def _stock_phrases_in(words: Wording) -> Iterator[None]:
    namespace = vars(argparse)
    original = namespace["_"]
    namespace["_"] = lambda text: words(f"cli.parser.{_STOCK_PHRASES[text]}") if text in _STOCK_PHRASES else text
    try:
        yield
    finally:
        namespace["_"] = original
