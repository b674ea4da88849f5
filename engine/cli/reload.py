"""`reload`: merges fresh files of stock and orders into a job."""

from argparse import ArgumentParser, Namespace
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from engine import shop_floor
from engine.cli import inputs, values
from engine.cli.console import errors_in, remark, say
from engine.cli.saving import refuse_if_held, save_shared, with_latest_cuts
from engine.importing import Kind
from engine.model import InputError, Job, Message, Quantities
from engine.sharing import SharedJob
from engine.wording import Wording


def add_arguments(parser: ArgumentParser, words: Wording) -> None:
    file = words("cli.name.file")
    parser.add_argument("job", type=Path, metavar=words("commands.name.job"), help=words("commands.flag.job"))
    parser.add_argument("--stock", type=Path, metavar=file, help=words("commands.flag.stock"))
    parser.add_argument("--orders", type=Path, metavar=file, help=words("commands.flag.orders"))
    inputs.add_profile_argument(parser, words)
    parser.add_argument("--quantities", choices=values.names(Quantities), help=words("commands.flag.quantities"))
    parser.add_argument("--add", action="store_true", help=words("commands.flag.add"))


def run(arguments: Namespace, words: Wording) -> int:
    if not (arguments.stock or arguments.orders):
        raise InputError(Message("commands.reload.no_file"))
    shared, job, damaged = SharedJob.open(arguments.job)
    words = words.for_plant(job.plant)
    with closing(shared), errors_in(words):
        refuse_if_held(shared)
        found = inputs.read_tables(arguments, job.plant, words)
        job = with_latest_cuts(shared, job)
        coils = found.coils if Kind.STOCK in found.kinds and arguments.stock else None
        orders = found.orders if Kind.ORDERS in found.kinds and arguments.orders else None
        quantities = arguments.quantities and Quantities(arguments.quantities)
        reloaded = shop_floor.reload(job, coils, orders, quantities, cancelled=found.cancelled, adds=arguments.add)
        save_shared(shared, reloaded.job if arguments.add else _with_sources(reloaded.job, arguments))
        for question in reloaded.questions:
            others = list(question.readings)
            taken = others.pop(question.chosen)
            remark(words("commands.reload.assumed", question=question.text, taken=taken, others=others[0]))
        for message in (*damaged, *reloaded.notices):
            remark(words(message))
        for message in reloaded.changes or [Message("reload.dialog.no_change")]:
            say(words(message))
        for message in reloaded.most_gone:  # last, so that it is seen
            remark(words("commands.reload.most_gone", loss=message))
    return 0


def _with_sources(job: Job, arguments: Namespace) -> Job:
    """So that the window reloads the same files."""
    order_sources = (str(arguments.orders.absolute()),) if arguments.orders else job.order_sources or job.sources
    sources = (str(arguments.stock.absolute()),) if arguments.stock else job.sources
    return replace(job, sources=sources, order_sources=() if order_sources == sources else order_sources)
