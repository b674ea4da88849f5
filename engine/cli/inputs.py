"""The arguments that name stock, orders and plant, and the job that they make."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from engine import storage
from engine.cli import values
from engine.cli.console import remark
from engine.model import Plant
from engine.opening import Opened, is_job_file, open_inputs
from engine.wording import Wording


def add_arguments(parser: ArgumentParser, words: Wording) -> None:
    file = words("cli.name.file")
    group = parser.add_argument_group(words("cli.group.input"))
    group.add_argument("book", nargs="?", type=Path, metavar=words("cli.name.book"), help=words("cli.flag.book"))
    group.add_argument("--stock", type=Path, metavar=file, help=words("cli.flag.stock"))
    group.add_argument("--orders", type=Path, metavar=file, help=words("cli.flag.orders"))
    group.add_argument("--plant", type=Path, metavar=file, help=words("cli.flag.plant"))
    group.add_argument(
        "--due-by", type=values.day(words), metavar=words("cli.name.date"), help=words("cli.flag.due_by")
    )


def files(arguments: Namespace) -> list[Path]:
    return [path for path in (arguments.book, arguments.stock, arguments.orders, arguments.plant) if path]


def load(arguments: Namespace, words: Wording) -> Opened:
    """Also says what the import assumed."""
    plant = storage.load_plant(arguments.plant) if arguments.plant else None
    opened = open_inputs(arguments.book, arguments.stock, arguments.orders, plant, arguments.due_by)
    if plant is None and not is_job_file(arguments.book) and storage.remembered_plant()[0] != Plant():
        remark(words("cli.input.default_plant"))
    for message in opened.remarks:
        remark(words(message))
    return opened
