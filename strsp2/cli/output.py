"""Printing a command's result in the format that was asked for, and writing its files."""

import json
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from strsp2.base.errors import log_notices
from strsp2.io.exports.formats import TIMETABLE_FORMATS
from strsp2.io.exports.movements import Account
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.grid import Sheet
from strsp2.io.files.sources import save
from strsp2.io.scenario.file import Scenario
from strsp2.railway.checking.checker import Conflict, check
from strsp2.railway.timetable import Timetable

DONE, CONFLICTS = 0, 1
_MOST_CONFLICTS = 10_000


def show(
    form: str,
    summary: str,
    as_json: Callable[[], object],
    as_frame: Callable[[], pd.DataFrame],
    as_sheet: Callable[[], Sheet] | None = None,
    as_file: Callable[[], bytes] | None = None,
) -> None:
    """The summary follows a table for people. Otherwise it goes to standard error.

    `as_file` serves any other format that the command has.
    """
    if form == "json":
        print(json.dumps(as_json(), indent=1))
    elif form == "csv":
        _print_file(write_csv(as_sheet() if as_sheet else _rows(as_frame())))
    elif form == "table":
        print_table(as_frame())
    elif as_file:
        _print_file(as_file())
    print(summary, file=sys.stdout if form == "table" else sys.stderr)


def print_table(frame: pd.DataFrame) -> None:
    """With a blank line after it. A table without rows prints nothing."""
    if len(rows := _rows(frame)) > 1:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        print(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows), "", sep="\n")


def conflicts_in(plan: Timetable) -> list[Conflict]:
    return check(plan, _MOST_CONFLICTS)


def count_of(conflicts: list[Conflict]) -> str:
    more = " or more; the count stops there" if len(conflicts) == _MOST_CONFLICTS else ""
    return f"{len(conflicts):,}{more}"


def write_tables(folder: str, **sheets: Sheet) -> None:
    """Each as a CSV file of its name. Prints their paths."""
    write_files(
        folder, {f"{name}.csv": write_csv(rows, mark=False) for name, rows in sheets.items()}
    )


def write_files(folder: str, files: Mapping[str, bytes]) -> None:
    """Prints their paths."""
    for name, data in files.items():
        _save(path := Path(folder, name), data)
        print(path)


def exported(form: str, timetable: Timetable, scenario: Scenario) -> bytes:
    title = scenario.working_title or scenario.title
    days = Account(timetable, days=scenario.days, kind=scenario.kind_of_day).applies
    return TIMETABLE_FORMATS[form].write(timetable, title, days)


def write_workbook(path: str | None, timetable: Timetable, scenario: Scenario) -> None:
    """The working timetable, if it was asked for."""
    if path is not None:
        _save(Path(path), exported("working-xlsx", timetable, scenario))


def _save(path: Path, data: bytes) -> None:
    kept = save(path, data)
    log_notices([kept] if kept else [])


def _print_file(data: bytes) -> None:
    print(data.decode("utf-8-sig").replace("\r\n", "\n"), end="")


def _rows(frame: pd.DataFrame) -> list[list]:
    return [list(frame.columns), *frame.to_numpy().tolist()]
