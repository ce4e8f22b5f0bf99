"""XLSX workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, time, timedelta
from typing import Any

import openpyxl
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.io.files.grid import MOST_COLUMNS, Grid, Row, Sheet, cell_text, filled_rows
from strsp2.io.files.sources import Upload, open_zip, refuse

_LOADED_WHOLE = re.compile(r"(sharedstrings|styles|workbook|content_types\])\.xml$", re.IGNORECASE)
_MOST_LOADED_BYTES = 3 * limits.MEGABYTE
_SAVE_AGAIN = "Open it in a spreadsheet program and save it as XLSX or CSV."


def is_workbook(file: Upload) -> bool:
    return file.data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0"))


def read_workbook(
    file: Upload, sheet: str | None, most_rows: int, score: Callable[[str, list[Row]], int]
) -> Grid:
    """Without `sheet`, take the visible one whose name and first rows get the best `score`."""
    if not file.data.startswith(b"PK"):
        raise refuse(file.name, f"is an old or password-protected workbook. {_SAVE_AGAIN}")
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(file, sheet, most_rows, score)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can make openpyxl raise nearly anything.
        raise refuse(file.name, f"is damaged, or not an XLSX workbook. {_SAVE_AGAIN}") from error


def write_workbook(sheets: Mapping[str, Sheet]) -> bytes:
    """Times become time cells, and text stays text even if it looks like a formula or a number."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.freeze_panes = "A2"
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = page.cell(number, column, None if value == "" else value)
                if isinstance(value, str) and value:
                    cell.data_type, cell.number_format = "s", "@"
                if number == 1:
                    cell.font = Font(bold=True)
        for column, cells in enumerate(zip(*rows[:200], strict=True), 1):
            width = min(60, 3 + max(len(cell_text(cell)) for cell in cells))
            page.column_dimensions[get_column_letter(column)].width = width
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _read(
    file: Upload, sheet: str | None, most_rows: int, score: Callable[[str, list[Row]], int]
) -> Grid:
    archive = open_zip(file.name, io.BytesIO(file.data), limits.MAX_TABLE_UNPACKED_BYTES)
    if any(_is_too_slow(archive, part) for part in archive.infolist()):
        raise refuse(
            file.name,
            f"holds far more than a table within the limit of {limits.MAX_TRAINS:,} trains can. "
            "Copy the sheet that you need into a workbook of its own.",
        )
    book = _open(file, values=True)
    titles = [page.title for page in book.worksheets]
    notices = []
    if sheet is None:
        visible = [p.title for p in book.worksheets if p.sheet_state == "visible"] or titles
        sheet = max(visible[:50], key=lambda t: score(t, filled_rows(_rows(book[t]), 40)))
        if len(visible) > 1:
            notices.append(f'The workbook has {len(visible)} sheets; "{sheet}" was read.')
    elif sheet not in titles:
        known = ", ".join(f'"{title}"' for title in titles)
        raise refuse(file.name, f'has no sheet "{sheet}". Choose one of {known}.')
    uncomputed: list[tuple[int, int]] = []
    rows = filled_rows(_rows(book[sheet], uncomputed), most_rows)
    if uncomputed and len(rows) < most_rows:
        _refuse_bare_formulas(file, sheet, set(uncomputed))
    return Grid(file.name, rows, f'Workbook, sheet "{sheet}".', None, titles, sheet, notices)


def _is_too_slow(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bool:
    """openpyxl streams a sheet that states its size. Other parts it first reads whole, slowly."""
    if part.file_size <= _MOST_LOADED_BYTES:
        return False
    if "worksheets/" not in part.filename:
        return bool(_LOADED_WHOLE.search(part.filename))
    with archive.open(part) as stream:
        return b"dimension " not in stream.read(10_000)


def _open(file: Upload, values: bool) -> Any:
    stream = io.BytesIO(file.data)
    return openpyxl.load_workbook(stream, read_only=True, data_only=values, keep_links=False)


def _rows(page: Any, valueless: list[tuple[int, int]] | None = None) -> Iterator[list[str]]:
    """Cells that are in the file without a value, formatted ones mostly, go in `valueless`."""
    page.reset_dimensions()  # Some programs write a wrong size, which would cut the table short.
    for cells in page.iter_rows():
        cells = cells[:MOST_COLUMNS]
        if valueless is not None:
            valueless.extend(
                (c.row, c.column)
                for c in cells
                if c.value is None and c.data_type == "n" and hasattr(c, "row")
            )
        yield [_text(cell) for cell in cells]


def _refuse_bare_formulas(file: Upload, sheet: str, valueless: set[tuple[int, int]]) -> None:
    """A program that writes formulas without computing them leaves cells that only look empty."""
    page = _open(file, values=False)[sheet]
    page.reset_dimensions()
    message = f"this formula has never been computed. {_SAVE_AGAIN}"
    faults = [
        Fault(message, file.name, cell.row, cell.column_letter, str(cell.value))
        for cells in page.iter_rows()
        for cell in cells
        if cell.data_type == "f" and (cell.row, cell.column) in valueless
    ]
    if faults:
        raise InputError(faults)


def _text(cell: Any) -> str:
    """The cell as its user sees it, where the format carries meaning."""
    value = cell.value
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
        return f"{value:0{len(cell.number_format)}}"
    if isinstance(value, float) and re.fullmatch(r"0+\.00", cell.number_format or ""):
        return f"{value:.2f}" if round(value, 2) == value else cell_text(value)
    if isinstance(value, datetime) and not re.search("[hs]", cell.number_format.lower()):
        return cell_text(value.date() if value.time() == time() else value)
    text = cell_text(value)
    # Typing 4:30 makes four and a half hours. As text it means what it looks like, in any column.
    if isinstance(value, time | timedelta) and "s" not in cell.number_format.lower():
        return text if text.startswith("00:") else re.sub(r"^(\d+:\d\d):00$", r"\1", text)
    return text
