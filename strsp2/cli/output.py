"""Printing a command's result in the format that was asked for."""

import json
import sys
from collections.abc import Callable

import pandas as pd

from strsp2.io.files.delimited import write_csv
from strsp2.io.files.grid import Sheet


def show(
    form: str,
    summary: str,
    as_json: Callable[[], object],
    as_frame: Callable[[], pd.DataFrame],
    as_sheet: Callable[[], Sheet] | None = None,
) -> None:
    """The summary follows a table for people. Otherwise it goes to standard error."""
    if form == "json":
        print(json.dumps(as_json(), indent=1))
    elif form == "csv":
        sheet = as_sheet() if as_sheet else _rows(as_frame())
        print(write_csv(sheet, mark=False).decode().replace("\r\n", "\n"), end="")
    elif len(rows := _rows(as_frame())) > 1:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        print(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows), "", sep="\n")
    print(summary, file=sys.stdout if form == "table" else sys.stderr)


def _rows(frame: pd.DataFrame) -> list[list]:
    return [list(frame.columns), *frame.to_numpy().tolist()]
