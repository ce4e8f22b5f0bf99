"""CSV, TSV and text pasted from a spreadsheet."""

import csv
import io
import re
from collections.abc import Callable, Iterator

from strsp2.base.errors import Fault, InputError
from strsp2.io.files.decoding import decode
from strsp2.io.files.grid import MOST_COLUMNS, Grid, Row, Sheet, cell_text, filled_rows
from strsp2.io.files.sources import TABLE_KINDS, Upload, refuse

_DELIMITERS = {";": "semicolons", ",": "commas", "\t": "tabs", "|": "bars", " ": "spaces"}
_SEP_LINE = re.compile(r'\s*"?sep=([,;:|~^\t])"?[^\r\n]*(\r\n?|\n)', re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)\b", re.IGNORECASE)
# What a spreadsheet would run as a formula, after any apostrophes that already guard it.
_FORMULA = re.compile(r"'*[=+\-@]")
# A cell with no delimiter left in it, but for a decimal comma or the bar of a train that passes.
_ONE_VALUE = re.compile(r"[^;,|\t]*|\d+,\d+|\|+")
_QUOTED_FORMULA = re.compile(r'="(.*)"')


def read_delimited(
    file: Upload,
    encoding: str | None,
    most_rows: int,
    score: Callable[[list[Row]], int] | None = None,
    columns: int = MOST_COLUMNS,
) -> Grid:
    """Without a `sep=` line, the delimiter is the one whose first rows get the best `score`.

    With no `score` either, it is the one that splits the text most cleanly.
    """
    text, encoding, notice = decode(file, encoding)
    if _MARKUP.match(text):
        message = f"is an XML or HTML document, not a table. Give the table as {TABLE_KINDS}."
        raise refuse(file.name, message)
    if declared := _SEP_LINE.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    elif score:
        delimiter = max(_DELIMITERS, key=lambda d: _fit(text[:50_000], d, score))
    else:
        delimiter = max(_DELIMITERS, key=lambda d: _cleanness(text[:50_000], d))
    rows = filled_rows(_records(file.name, text, delimiter), most_rows, columns=columns)
    name = _DELIMITERS.get(delimiter, f'"{delimiter}"')
    source = f"Text in {encoding.removesuffix('-sig').upper()}, separated by {name}."
    return Grid(file.name, rows, source, delimiter, notices=[notice] if notice else [])


def write_csv(sheet: Sheet, mark: bool = True) -> bytes:
    """UTF-8, with the `mark` that Excel needs. An apostrophe keeps =1+1 from being run."""
    out = io.StringIO()
    csv.writer(out).writerows(
        ["'" + c if isinstance(c, str) and _FORMULA.match(c) else cell_text(c) for c in row]
        for row in sheet
    )
    return out.getvalue().encode("utf-8-sig" if mark else "utf-8")


def _fit(text: str, delimiter: str, score: Callable[[list[Row]], int]) -> tuple[int, int]:
    """On equal scores, prefer a delimiter that every row holds: "4,5" alone is one number."""
    try:
        rows = filled_rows(_reader(text, delimiter), 40)
    except csv.Error:
        return -1, 0
    widths = sorted(len(row.cells) for row in rows) or [1]
    splits = widths[0] > 1 or (len(widths) > 3 and widths[len(widths) // 2] > 2)
    return score(rows), int(splits and delimiter != " ")


def _cleanness(text: str, delimiter: str) -> int:
    """How many cells hold one value each. Spaces count only where few lines hold anything else."""
    try:
        rows = [cells for cells in _reader(text, delimiter) if len(cells) > 1]
    except csv.Error:
        return -1
    values = sum(bool(_ONE_VALUE.fullmatch(cell.strip(" "))) for cells in rows for cell in cells)
    if delimiter != " ":
        return values
    lines = [line for line in text.splitlines() if line.strip()]
    only_spaces = sum(bool(_ONE_VALUE.fullmatch(line)) for line in lines)
    return values if only_spaces > 0.8 * len(lines) else 0


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _records(name: str, text: str, delimiter: str) -> Iterator[list[str]]:
    number = 0
    try:
        for number, cells in enumerate(_reader(text, delimiter), 1):
            if any(cells):
                _check_quotes(name, number, cells, delimiter)
            yield [_unguard(cell) for cell in cells] if any(cells) else []
    except csv.Error as error:
        message = "cannot be split into cells. Look for a quotation mark that is never closed."
        raise InputError(Fault(message, name, number + 1)) from error


def _check_quotes(name: str, number: int, cells: list[str], delimiter: str) -> None:
    """A cell may hold line breaks, but not whole rows: then a stray quote has swallowed them."""
    for cell in cells:
        if "\n" in cell or "\r" in cell:
            later = cell.splitlines()[1:]
            if any(line.count(delimiter) >= max(1, len(cells) - 1) for line in later):
                message = "a quotation mark opens here and takes in the next rows. Remove it."
                raise InputError(Fault(message, name, number, value=cell.splitlines()[0]))


def _unguard(cell: str) -> str:
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    quoted = cell.startswith('="') and _QUOTED_FORMULA.fullmatch(cell)
    return quoted[1] if quoted else cell
