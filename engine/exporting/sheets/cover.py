"""The first page of a reprint: which sheets and tags to destroy, and which to add."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from engine.exporting.sheets.flow import Block, Page, Sheet, gap, paragraph, subheading
from engine.exporting.sheets.source import Source
from engine.exporting.sheets.table import MEDIUM, Cell, Mark, table
from engine.history import reopened
from engine.issued_runs import as_printed, wrong_runs
from engine.layout import PieceKind, pieces_of
from engine.model import IssuedRun, Job


def cover_pages(source: Source, since: int) -> list[Page]:
    """For a floor that holds the sheets up to revision `since`."""
    source, job, words = replace(source, upright=True), source.work.judged.job, source.words
    names = job.to_collect(since)
    job = reopened(job, runs=names)
    destroy = [job.ever_issued[name] for name in names if job.ever_issued[name].revision <= since]
    add = [issued for work in source.work.runs.values() if (issued := job.issued_as(work.run))]
    staying = {each.setup for each in job.issued_runs.values() if each.revision <= since}
    wrong = {each.issued.id: each for each in wrong_runs(job)}
    steps = {each.id: words(f"cover.{'cross_out' if each.setup in staying else 'whole_sheet'}") for each in destroy}
    steps |= {each.id: words(f"cover.{'joins' if each.setup in staying else 'new_setup'}") for each in add}
    steps |= {name: words(each.reason) for name, each in wrong.items()}
    lead = "cover.lead" if destroy or add or wrong else "cover.no_change"
    blocks = [
        *paragraph(words(lead), source.width, MEDIUM.size),
        *_section(source, job, words("cover.destroy"), destroy, steps),
        *_section(source, job, words("cover.wrong"), [each.issued for each in wrong.values()], steps),
        *_section(source, job, words("cover.add"), add, steps),
    ]
    title = words("cover.title").upper()
    subject = words("cover.subject", old=since, new=job.revision) if 0 < since < job.revision else ""
    return Sheet(source.page, title, words("sheets.continued", title=title), subject).pages(blocks)


def _section(
    source: Source, job: Job, heading: str, runs: Sequence[IssuedRun], steps: Mapping[str, str]
) -> Iterator[Block]:
    if not runs:
        return
    rows: list[list[Cell]] = [
        [Mark.TICK, str(each.setup), each.code, _tags(source, job, each), steps[each.id]]
        for each in sorted(runs, key=lambda each: each.setup)
    ]
    yield gap(16)
    yield from subheading(heading, source.width, 16)
    yield from table(source.columns("done setup* code* tags remarks"), rows, source.width, MEDIUM)


def _tags(source: Source, job: Job, issued: IssuedRun) -> str:
    pieces = pieces_of(as_printed(job.issue_by_revision[issued.revision], [issued]))[issued.run.id]
    first, *rest = [name for piece in pieces if piece.kind != PieceKind.REMNANT for name in piece.tag_ids] or [""]
    strips = source.words("sheets.id_range", first=first, last=rest[-1]) if rest else first
    return ", ".join(filter(None, (strips, issued.remnant)))
