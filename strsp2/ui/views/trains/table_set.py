"""A train list that is uploaded together with its line, calls or closures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from strsp2.base.errors import InputError
from strsp2.io.cells.headers import CALLS, CLOSURES, LINE, TRAINS, Layout
from strsp2.io.cells.outline import header_score
from strsp2.io.cells.table import Table
from strsp2.io.files.sources import Upload
from strsp2.io.tables.problem import read_problem
from strsp2.ui.drafts.draft import Draft, closures_text
from strsp2.ui.widgets.titles import upload_title


def table_set(files: Sequence[Upload]) -> dict[str, Upload]:
    """By the title of its layout. Empty unless one is a train list, and no two are of a kind."""
    found = {
        max((TRAINS, LINE, CALLS, CLOSURES), key=lambda kind: _score(file, kind)).title: file
        for file in files
    }
    return found if TRAINS.title in found and len(found) == len(files) else {}


def with_table_set(draft: Draft, files: Mapping[str, Upload]) -> tuple[Draft, Sequence[str]]:
    """The new draft and the notices. The old line's closures go with it."""
    line = files.get(LINE.title) or draft.tables.valid_line
    if line is None:
        raise InputError("The line has faults. Correct them on the Line page first.")
    trains, closures = files[TRAINS.title], files.get(CLOSURES.title)
    problem = read_problem(trains, line, closures, calls=files.get(CALLS.title))
    tables = draft.tables.with_trains(problem)
    if closures or LINE.title in files:
        tables = replace(tables.with_line(problem.line), closures=closures_text(problem))
    title = upload_title(trains.name, problem.line)
    return replace(draft, tables=tables, title=title, note="", plan=None), problem.notices


def _score(file: Upload, layout: Layout) -> int:
    try:
        return header_score([Table.open(file, layout).header], layout)
    except InputError:
        return 0
