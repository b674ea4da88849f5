"""The arguments that name stock, orders and plant, and the job that they make."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from engine import importing, storage
from engine.cli import values
from engine.cli.console import remark
from engine.model import InputError, Job, Message, Plant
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


def is_job_file(path: Path | None) -> bool:
    return path is not None and path.suffix.casefold() == storage.JOB_SUFFIX


def load(arguments: Namespace, words: Wording) -> tuple[Job, str | None]:
    """The job, and the stamp of its file if it came from one. Says what the import assumed."""
    book, stock, orders = arguments.book, arguments.stock, arguments.orders
    if bool(stock) != bool(orders) or bool(book) == bool(stock):
        raise InputError(Message("cli.input.book_or_both"))
    plant = storage.load_plant(arguments.plant) if arguments.plant else None
    if is_job_file(book):
        saved, stamp = storage.open_job(book)
        job = replace(saved, plant=plant or saved.plant, due_by=arguments.due_by or saved.due_by)
        return (job if job == saved else replace(job, stale=job.plan is not None)), stamp
    if plant is None and storage.remembered_plant()[0] != Plant():
        remark(words("cli.input.default_plant"))
    plant = plant or Plant()
    found = importing.read_files(*filter(None, [book]), stock=stock, orders=orders, plant=plant, need_both=True)
    for message in (*found.notices, *found.warnings):
        remark(words(message))
    job = Job(found.coils, found.orders, plant, (book or orders).stem, arguments.due_by, sources=found.sources)
    return job, None
