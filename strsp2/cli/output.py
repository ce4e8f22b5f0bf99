"""Printing a command's result in the format that was asked for, and writing its files."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from strsp2.base.errors import log_notices
from strsp2.io.exports.working_timetable import working_sheet
from strsp2.io.exports.working_workbook import working_workbook
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.grid import Sheet
from strsp2.io.files.saving import save
from strsp2.io.tables.results import timed_calls_sheet
from strsp2.railway.timetable import Timetable

_TIMETABLE_SHEETS: dict[str, Callable[[Timetable], Sheet]] = {
    "working": working_sheet,
    "calls": timed_calls_sheet,
}


def show(
    form: str,
    summary: str,
    as_json: Callable[[], object],
    as_frame: Callable[[], pd.DataFrame],
    as_sheet: Callable[[], Sheet] | None = None,
    timetable: Timetable | None = None,
) -> None:
    """The summary follows a table for people. Otherwise it goes to standard error.

    The formats "working" and "calls" show the `timetable` in place of the rest.
    """
    if form == "json":
        print(json.dumps(as_json(), indent=1))
    elif form == "csv":
        _print_csv(as_sheet() if as_sheet else _rows(as_frame()))
    elif timetable is not None and form in _TIMETABLE_SHEETS:
        _print_csv(_TIMETABLE_SHEETS[form](timetable))
    elif len(rows := _rows(as_frame())) > 1:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        print(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows), "", sep="\n")
    print(summary, file=sys.stdout if form == "table" else sys.stderr)


def write_tables(folder: str, **sheets: Sheet) -> None:
    """Each as a CSV file of its name. Prints their paths."""
    for name, sheet in sheets.items():
        path = Path(folder, f"{name}.csv")
        _save(path, write_csv(sheet, mark=False))
        print(path)


def write_workbook(path: str | None, timetable: Timetable) -> None:
    """The working timetable, if it was asked for."""
    if path is not None:
        _save(Path(path), working_workbook(timetable))


def _save(path: Path, data: bytes) -> None:
    kept = save(path, data)
    log_notices([kept] if kept else [])


def _print_csv(sheet: Sheet) -> None:
    print(write_csv(sheet, mark=False).decode().replace("\r\n", "\n"), end="")


def _rows(frame: pd.DataFrame) -> list[list]:
    return [list(frame.columns), *frame.to_numpy().tolist()]
