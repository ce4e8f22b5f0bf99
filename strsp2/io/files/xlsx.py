"""Reading XLSX (ECMA-376), a row at a time."""

import posixpath
import zipfile
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import from_ISO8601
from openpyxl.utils.escape import unescape

from strsp2.base import limits
from strsp2.io.files.grid import Merge, cell_text
from strsp2.io.files.number_formats import EPOCH, number_text
from strsp2.io.files.sources import refuse
from strsp2.io.files.worksheet import Size, Worksheet, check_cell_count, elements

_MOST_LOADED_BYTES = 3 * limits.MEGABYTE
_YES = ("1", "true")
# The built-in formats of East Asian editions. All are dates or times.
_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd") | BUILTIN_FORMATS


class OfficeOpenXml:
    """`titles` are those of all sheets of cells, and `hidden` those of the hidden ones."""

    def __init__(self, name: str, archive: zipfile.ZipFile, columns: int) -> None:
        self.name, self._archive, self._columns = name, archive, columns
        self._size = Size(name)
        self._parts = {part.filename.lstrip("/").lower(): part for part in archive.infolist()}
        main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        links, book = self._links(main), self._whole(main)
        self._linked = dict(links.values())
        self._sheets: dict[str, str] = {}
        self.hidden: set[str] = set()
        for sheet in book.iter("sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            kind, path = links.get(link, ("", ""))
            if kind == "worksheet":
                self._sheets[sheet.attrib["name"]] = path
            if sheet.get("state", "visible") != "visible":
                self.hidden.add(sheet.attrib["name"])
        self.titles = list(self._sheets)
        from_1904 = any(each.get("date1904") in _YES for each in book.iter("workbookPr"))
        self._epoch = datetime(1904, 1, 1) if from_1904 else EPOCH
        # A program that cannot compute formulas stores 0 for each, and asks for a recalculation.
        self._stale = any(each.get("fullCalcOnLoad") in _YES for each in book.iter("calcPr"))

    def check_size(self, titles: Sequence[str]) -> None:
        parts = (self._parts[self._sheets[title].lower()] for title in titles)
        check_cell_count(self.name, map(self._archive.read, parts))

    def worksheet(self, title: str, most_rows: int) -> Worksheet:
        """The size that a sheet states is ignored, since some programs write a wrong one."""
        worksheet, number = Worksheet(self._size, title, most_rows), 0
        with self._archive.open(self._parts[self._sheets[title].lower()]) as stream:
            for _, element in elements(stream):
                hidden = element.get("hidden") in _YES
                if element.tag == "row":
                    number = int(float(element.get("r", number + 1)))
                    hidden = hidden or float(element.get("ht", 1)) == 0
                    worksheet.add(number, self._texts(worksheet, number, element), hidden)
                    element.clear()
                elif element.tag == "col" and hidden:
                    first, last = int(element.attrib["min"]), int(element.attrib["max"])
                    worksheet.hidden_columns.update(range(self._columns)[first - 1 : last])
                elif element.tag == "mergeCell":
                    worksheet.merged += self._merge(element.attrib["ref"])
                if worksheet.is_full:
                    break
        return worksheet

    def _merge(self, reference: str) -> list[Merge]:
        left, top, right, bottom = range_boundaries(reference)
        if not (left and top):
            return []
        return [Merge(range(top, bottom + 1), range(self._columns)[left - 1 : right])]

    def _texts(self, worksheet: Worksheet, number: int, row: Element) -> dict[int, str]:
        texts, at = {}, -1
        for cell in row.iterfind("c"):
            at = coordinate_to_tuple(cell.attrib["r"])[1] - 1 if cell.get("r") else at + 1
            if at >= self._columns or not len(cell):
                continue
            if self._is_uncomputed(cell):
                texts[at] = worksheet.uncomputed[number, at] = f"={cell.findtext('f')}"
            else:
                texts[at] = self._text(cell)
        return texts

    def _is_uncomputed(self, cell: Element) -> bool:
        if cell.find("f") is None or cell.find("is") is not None:
            return False
        value = cell.findtext("v")
        if not value:
            return cell.get("t") != "str"
        return self._stale and value == "0"

    def _text(self, cell: Element) -> str:
        kind, value = cell.get("t", "n"), cell.findtext("v")
        if kind == "inlineStr":
            return "".join(map(_string, cell.iterfind("is")))
        if not value:
            return ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return str(value in _YES)
        style = self._styles.get(int(cell.get("s") or 0), "General")
        if kind == "d":
            return _iso_text(value, style)
        if kind != "n":
            return value
        is_long = value.isdigit() and len(value) > 15  # A float would lose its last digits.
        return value if is_long else number_text(float(value), style, self._epoch)

    @cached_property
    def _strings(self) -> list[str]:
        table = self._whole(self._linked.get("sharedStrings", "xl/sharedStrings.xml"))
        return [_string(item) for item in table.iterfind("si")]

    @cached_property
    def _styles(self) -> dict[int, str]:
        """The number format of each cell style."""
        styles = self._whole(self._linked.get("styles", "xl/styles.xml"))
        own = styles.iterfind("numFmts/numFmt")
        formats = _FORMATS | {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in own}
        return {
            at: formats.get(int(style.get("numFmtId", 0)), "General")
            for at, style in enumerate(styles.iterfind("cellXfs/xf"))
        }

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the path of each part that the one at `path` refers to."""
        folder, name = posixpath.split(path)
        links = {}
        for link in self._whole(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            links[link.attrib["Id"]] = posixpath.basename(link.attrib["Type"]), target.lstrip("/")
        return links

    def _whole(self, path: str) -> Element:
        """A part that is not a sheet. One that is missing counts as empty."""
        part = self._parts.get(path.lower())
        if part is None:
            return Element("missing")
        if part.file_size > _MOST_LOADED_BYTES:
            raise refuse(
                self.name,
                f"holds far more than a table within the limit of {limits.MAX_TRAINS:,} trains "
                "can. Copy the sheet that you need into a workbook of its own.",
            )
        with self._archive.open(part) as stream:
            return list(elements(stream))[-1][1]


def _string(item: Element) -> str:
    """Plain or formatted text, without the readings that Japanese text may carry."""
    parts = [*item.iterfind("t"), *item.iterfind("r/t")]
    return unescape("".join(part.text or "" for part in parts))


def _iso_text(value: str, style: str) -> str:
    moment = from_ISO8601(value)
    if isinstance(moment, datetime) and style != "General":
        return number_text((moment - EPOCH) / timedelta(days=1), style)
    return cell_text(moment)
