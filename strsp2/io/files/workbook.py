"""Workbooks: reading XLSX and ODS, and writing XLSX.

The readers are ours because a table's meaning hangs on what the libraries leave out. When it
streams, openpyxl gives neither merged cells nor hidden rows, gives a formula or its value but not
both, and warns in a way that one thread cannot silence alone. python-calamine gives no number
formats, hidden rows, formulas or merged cells of ODS, and fills memory with ODS's repeated cells.
"""

import io
import zipfile
import zlib
from codecs import BOM_UTF8
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import PurePosixPath

import xlsxwriter

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.io.files.grid import MOST_COLUMNS, SHEET_COLUMNS, Grid, Row, Sheet, cell_text
from strsp2.io.files.ods import OpenDocument
from strsp2.io.files.sources import Upload, open_zip, refuse
from strsp2.io.files.worksheet import MOST_SHEETS, SAVE_AGAIN, check_sheet_count
from strsp2.io.files.xlsx import OfficeOpenXml

_FIRST_ROWS = 40
_FORMATS = {str: "@", timedelta: "[hh]:mm:ss", datetime: "yyyy-mm-dd h:mm:ss"}
_ZIP, _OLD_WORKBOOK = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
# What a damaged archive, broken XML, or a missing or senseless part of it raises.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(SyntaxError, LookupError, ValueError, ArithmeticError),
)


def is_workbook(file: Upload) -> bool:
    return file.data.startswith((*_ZIP, _OLD_WORKBOOK)) or _is_flat_ods(file)


def read_workbook(
    file: Upload,
    sheet: str | None,
    most_rows: int,
    score: Callable[[str, list[Row]], int],
) -> Grid:
    """Without `sheet`, take the visible one whose name and first rows get the best `score`.

    The row with the best score is taken for the header, and only merged cells below it are filled.
    """
    notices = []
    with _opened(file, most_rows, MOST_COLUMNS) as book:
        if sheet is None:
            visible = _visible(book)
            sheet = max(
                visible[:MOST_SHEETS],
                key=lambda title: score(
                    title, book.worksheet(title, _FIRST_ROWS).rows[:_FIRST_ROWS]
                ),
            )
            if len(visible) > 1:
                notices.append(f'The workbook has {len(visible)} sheets; "{sheet}" was read.')
        elif sheet not in book.titles:
            known = ", ".join(f'"{title}"' for title in book.titles)
            raise refuse(file.name, f'has no sheet "{sheet}". Choose one of {known}.')
        book.check_size([sheet])
        worksheet = book.worksheet(sheet, most_rows)
    header = max(
        worksheet.rows[:_FIRST_ROWS], key=lambda row: score(worksheet.title, [row]), default=None
    )
    worksheet.fill_data(below=header.number if header else 0)
    return worksheet.grid(book.titles, notices)


def read_sheets(file: Upload, most_rows: int) -> list[Grid]:
    """Every visible sheet that holds anything, with a merged range's text in each of its cells."""
    with _opened(file, most_rows, SHEET_COLUMNS) as book:
        visible = _visible(book)
        check_sheet_count(file.name, len(visible))
        book.check_size(visible)
        worksheets = [book.worksheet(title, most_rows) for title in visible]
    for worksheet in worksheets:
        worksheet.fill_all()
    grids = [worksheet.grid(book.titles) for worksheet in worksheets if worksheet.rows]
    faults = [fault for grid in grids for fault in grid.uncomputed.values()]
    if faults:
        raise InputError(faults)
    hidden = ", ".join(f'"{title}"' for title in book.titles if title not in visible)
    if hidden and grids:
        grids[0].notices.append(f"Hidden sheets were left out: {hidden}.")
    return grids


def write_workbook(sheets: Mapping[str, Sheet]) -> bytes:
    """Times become time cells, and text stays text even if it looks like a formula or a number."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        heading = book.add_format({"num_format": "@", "bold": True})
        styles = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        for title, rows in sheets.items():
            worksheet = book.add_worksheet(title)
            worksheet.freeze_panes(1, 0)
            for down, row in enumerate(rows):
                for across, value in enumerate(row):
                    write = worksheet.write_string if isinstance(value, str) else worksheet.write
                    if value not in (None, ""):
                        write(down, across, value, styles.get(type(value)) if down else heading)
            for at, cells in enumerate(zip(*rows[:200], strict=True)):
                worksheet.set_column(at, at, min(60, 3 + max(len(cell_text(c)) for c in cells)))
    return out.getvalue()


@contextmanager
def _opened(file: Upload, most_rows: int, columns: int) -> Iterator[OfficeOpenXml | OpenDocument]:
    """Sheets are read on demand, so damage may come to light anywhere inside the block."""
    if file.data.startswith(_OLD_WORKBOOK):
        raise refuse(file.name, f"is an old or password-protected workbook. {SAVE_AGAIN}")
    try:
        yield _book(file, most_rows, columns)
    except InputError:
        raise
    except _DAMAGE as error:
        message = f"is damaged, or not an XLSX or ODS workbook. {SAVE_AGAIN}"
        raise refuse(file.name, message) from error


def _book(file: Upload, most_rows: int, columns: int) -> OfficeOpenXml | OpenDocument:
    if _is_flat_ods(file):
        return OpenDocument(file.name, file.data, most_rows, columns)
    archive = open_zip(file.name, io.BytesIO(file.data), limits.MAX_TABLE_UNPACKED_BYTES)
    parts = archive.namelist()
    if "content.xml" in parts:
        return OpenDocument(file.name, archive.read("content.xml"), most_rows, columns)
    if any(part.endswith((".rels", "[Content_Types].xml")) for part in parts):
        return OfficeOpenXml(file.name, archive, columns)
    raise refuse(file.name, _not_a_workbook(parts))


def _is_flat_ods(file: Upload) -> bool:
    start = file.data[:1000].removeprefix(BOM_UTF8).lstrip()
    return start.startswith(b"<") and b"<office:document" in start


def _visible(book: OfficeOpenXml | OpenDocument) -> list[str]:
    if not book.titles:
        raise refuse(book.name, f"has no sheet of cells. {SAVE_AGAIN}")
    return [title for title in book.titles if title not in book.hidden] or book.titles


def _not_a_workbook(parts: list[str]) -> str:
    names = [PurePosixPath(part).name for part in parts if not part.endswith("/")]
    if "stop_times.txt" in map(str.lower, names):
        return "is a GTFS feed, not a table. Import it, with two stations and a date."
    held = ", ".join(name[:40] for name in names[:3]) or "nothing"
    return f"is a zip archive that holds {held}. Unpack it, and give the table itself."
