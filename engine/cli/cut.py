"""`cut`: records coils as cut, as their sheets show."""

from argparse import ArgumentParser, Namespace
from contextlib import closing, suppress
from pathlib import Path

from engine import shop_floor
from engine.cli import values
from engine.cli.console import errors_in, remark, say
from engine.importing import typed_weight
from engine.issued_runs import wrong_runs
from engine.model import InputError, Job, Message
from engine.sharing import SharedJob
from engine.wording import Wording


def add_arguments(parser: ArgumentParser, words: Wording) -> None:
    parser.add_argument("job", type=Path, metavar=words("commands.name.job"), help=words("commands.flag.job"))
    parser.add_argument("coils", nargs="+", metavar=words("commands.name.coil"), help=words("commands.flag.coils"))
    parser.add_argument(
        "--operator", default="", metavar=words("commands.name.name"), help=words("commands.flag.operator")
    )
    parser.add_argument(
        "--weight",
        action="append",
        default=[],
        type=values.weight(words),
        metavar=words("commands.name.weight"),
        help=words("commands.flag.weight"),
    )


def run(arguments: Namespace, words: Wording) -> int:
    shared, before, damaged = SharedJob.open(arguments.job)
    words = words.for_plant(before.plant)
    with closing(shared), errors_in(words):
        weights = [(code, typed_weight(text, words)) for code, text in arguments.weight]
        after, warnings, results = _recorded(before, arguments.coils, arguments.operator, weights)
        if events := shop_floor.events_between(before, after):
            shared.record(events)
        for message in (*damaged, *warnings):
            remark(words(message))
        try:
            shared.send()
        except InputError as error:
            remark(words("sharing.waiting", count=shared.waiting, problem=error.messages[0]))
        else:
            with suppress(InputError):  # the journal has the cuts, and the next save takes them in
                shared.fold(after)
        for message in results:
            say(words(message))
    return 0


def _recorded(
    job: Job, codes: list[str], operator: str, weights: list[tuple[str, float]]
) -> tuple[Job, list[Message], list[Message]]:
    """All of them or, if one is wrong, none. A cut that is recorded already only gains its weights."""
    named = list[str]()
    warnings, problems, runs = list[Message](), list[Message](), dict[str, shop_floor.Actuals]()
    wrong = {each.issued.id: each.reason for each in wrong_runs(job)}
    for code in codes:
        try:
            for name in _runs_meant(job, code, warnings):
                named.append(name)
                if job.is_cut(name) or name in runs:
                    warnings.append(Message("commands.cut.twice", run=name))
                    continue
                shop_floor.expected_cut(job, name)  # so that every wrong code is named at once
                runs[name] = shop_floor.Actuals()
                if shop_floor.is_recalled(job, name):
                    warnings.append(Message("commands.cut.recalled", run=name))
                elif name in wrong:
                    warnings.append(Message("commands.cut.wrong", run=name, reason=wrong[name]))
                elif job.revision and name not in job.ever_issued:
                    warnings.append(Message("commands.cut.not_issued", run=name))
        except InputError as error:
            problems += error.messages
    if problems:
        raise InputError(*problems)
    weighed = _weighed(job, named, weights)
    after = shop_floor.record_cuts(job, {name: weighed.get(name, runs[name]) for name in runs}, operator=operator)
    amended = [name for name in weighed if name not in runs]
    for name in amended:
        after = shop_floor.amend_cut(after, name, weighed[name])
    voided = (after.ever_issued[name] for name in after.recalling if name not in job.recalling)
    warnings += [Message("commands.cut.void", code=issued.code) for issued in voided]
    warnings += [each.message for each in wrong_runs(after) if each.issued.id not in wrong]
    results = [Message("floor.said.cut", coil=name, parts=shop_floor.outcome_of(after, name)) for name in runs]
    results += [
        Message("floor.said.amended", coil=name, parts=shop_floor.outcome_of(after, name))
        for name in amended
        if name in after.cut_by_id
    ]
    return after, warnings, results


def _weighed(job: Job, runs: list[str], weights: list[tuple[str, float]]) -> dict[str, shop_floor.Actuals]:
    """By run, with what has been entered for it before."""
    found = dict[str, shop_floor.Actuals]()
    for code, kg in weights:
        scanned = shop_floor.identify(job, code)
        if scanned.run not in runs:
            raise InputError(Message("commands.cut.weight_of_another", code=code, run=scanned.run))
        cut = shop_floor.recorded_cut(job, scanned.run) or shop_floor.expected_cut(job, scanned.run)
        if any(code.strip().casefold() == tag.casefold() for strip in cut.strips for tag in strip.tags):
            raise InputError(Message("commands.cut.weight_of_one_coil", code=code, strip=scanned.piece))
        new = shop_floor.Actuals({scanned.piece: kg}) if scanned.piece else shop_floor.Actuals(coil_kg=kg)
        found[scanned.run] = found.get(scanned.run, shop_floor.Actuals.of(cut)).changed(shop_floor.Actuals(), new)
    return found


def _runs_meant(job: Job, code: str, warnings: list[Message]) -> list[str]:
    """A coil's id stands for all its issued parts. Given once more, it does not record a part that has no sheet."""
    found = shop_floor.identify(job, code)
    if found.piece:
        raise InputError(Message("commands.cut.tag", code=code, run=found.run))
    if found.others and not shop_floor.is_recalled(job, found.run):
        warnings.append(Message("commands.cut.newest", code=code, run=found.run))
    parts, last_cut = shop_floor.runs_of_coil(job, found.label), job.cut_by_coil.get(found.label)
    if found.run in parts:
        return [last_cut.id] if last_cut and job.revision and found.run not in job.ever_issued else parts
    return [last_cut.id if last_cut and found.run == found.label and not job.is_cut(found.run) else found.run]
