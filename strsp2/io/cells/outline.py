"""Finding the table in a grid: its header, what each column means, and which rows are data."""

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import compress

from openpyxl.utils import get_column_letter

from strsp2.base import limits
from strsp2.base.errors import Fault
from strsp2.io.cells.field import Layout, plain
from strsp2.io.cells.headers import RESULT_HEADERS, Header, read_header, read_headers
from strsp2.io.cells.layouts import TRAINS
from strsp2.io.files.grid import Grid, Row
from strsp2.io.files.number_formats import UNITS

TITLE_ROWS = 40
# What makes a row the header: each field that it names, and naming all that are needed.
_PER_FIELD, _IF_COMPLETE = 2, 5
# Fields whose guessed columns get no notice, since they only give names.
_OBVIOUS = {"train", "segment"}


@dataclass(frozen=True)
class ReadOptions:
    """The user's corrections to what the reader would guess.

    `columns` maps a column's position, from 0, to its field or to "" to ignore it. `unit` is for
    all times, as in `UNITS`. `directions` maps a label to 1 or 2.
    """

    sheet: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    columns: Mapping[int, str] = field(default_factory=dict)
    unit: str | None = None
    day_first: bool | None = None
    directions: Mapping[str, int] = field(default_factory=dict)


class Outline:
    """`position` gives each field's column, and `rows` are the data.

    `faults` stop the table from being used. `notices` are assumptions that the user should check,
    and `facts` the rest of what was understood.
    """

    def __init__(self, grid: Grid, layout: Layout, options: ReadOptions | None = None) -> None:
        self.grid, self.layout, self.options = grid, layout, options or ReadOptions()
        self.faults: list[Fault] = []
        self.notices = list(grid.notices)
        self.facts = [grid.source] if grid.source else []
        self._ignored: dict[int, str] = {}
        self.header = self._find_header()
        self.meanings = self._assign_columns()
        self.position = {m.field: i for i, m in enumerate(self.meanings) if m.field}
        self.rows = list(self._data_rows())
        self._check_columns()
        if len(self.rows) > layout.most:
            self.rows = []
            limit = f"{layout.most:,} {layout.items}"
            self.faults = [Fault(f"is over the limit of {limit}. Remove some rows.", grid.name)]

    def unused(self) -> dict[int, str]:
        """The headers of the columns that have no meaning, and were not ignored on request."""
        free = (at for at, meaning in enumerate(self.meanings) if not meaning.field)
        return {at: self.header.cells[at] for at in free if at not in self.options.columns}

    def take(self, at: int, meaning: Header) -> None:
        """Give an unused column a meaning that only the rest of the problem shows."""
        self.meanings[at], self.position[meaning.field] = meaning, at
        if at in self._ignored:
            self.notices.remove(self._ignored.pop(at))

    def ignore(self, name: str, why: str = "") -> None:
        """Drop a column that does not hold what its header suggests, unless the user chose it."""
        at = self.position.get(name)
        if at is not None and at not in self.options.columns:
            del self.position[name]
            self.meanings[at], text = Header(), self.header.cells[at]
            read_as = f'Column "{text}" was read as'
            self.notices[:] = [note for note in self.notices if not note.startswith(read_as)]
            if not self._is_exported(at):
                self.notices.append(f'Column "{text}" was ignored{": " if why else ""}{why}.')

    def lacks(self, name: str) -> None:
        """The fault of a table without a column that it needs."""
        found = ", ".join(f'"{text[:40]}"' for text in self.header.cells[:12] if text)
        message = (
            f'no column is headed "{name}" (there are: {found}). Add it, or rename one.'
            if found
            else f'there is no table here. It needs a header row with "{name}".'
        )
        fault = Fault(message, self.grid.name, self.header.number or None)
        if fault not in self.faults:
            self.faults.append(fault)

    def _is_exported(self, at: int) -> bool:
        """Whether this is a column of an exported timetable, which serves as several tables."""
        cells = self.header.cells
        return (
            at < len(cells)
            and set(RESULT_HEADERS) <= set(cells)
            and (
                cells[at] in (*RESULT_HEADERS, "set")
                or cells[at].startswith(("passes ", "arrives at ", "leaves from "))
                or bool(read_header(cells[at], TRAINS).field)
            )
        )

    def _find_header(self) -> Row:
        rows, wanted = self.grid.rows, self.options.header_row
        if wanted is not None:
            rows = [row for row in rows if row.number == wanted]
        best = max(
            rows[:TITLE_ROWS],
            key=lambda row: (header_score([row], self.layout), sum(map(bool, row.cells))),
            default=Row(wanted or 0, ()),
        )
        above = [row for row in self.grid.rows if row.number < best.number]
        if above:
            text = " ".join(above[0].cells).strip()[:60]
            self.notices.append(
                f'The header is in row {best.number}; what stands above it ("{text}") was skipped.'
            )
        return best

    def _assign_columns(self) -> list[Header]:
        """Give each field one column: the user's choice, else a sure header, else a guess."""
        chosen = self.options.columns
        meanings = read_headers(self.header.cells, self.layout)
        for at in chosen.keys() & range(len(meanings)):
            meanings[at] = Header(chosen[at], meanings[at].unit)
        owners: dict[str, int] = {}
        for at in sorted(
            range(len(meanings)),
            key=lambda i: (i not in chosen, not meanings[i].sure, -self._variety(i, meanings[i])),
        ):
            name, text = meanings[at].field, self.header.cells[at]
            first = owners.setdefault(name, at)
            if name and first != at:
                rival = self.header.cells[first]
                is_alias = name in _OBVIOUS and plain(rival) != plain(text) and at not in chosen
                if meanings[at].sure and (at in chosen) == (first in chosen) and not is_alias:
                    message = f'this and column "{rival}" both mean {name}. Rename or ignore one.'
                    self.faults.append(Fault(message, self.grid.name, self.header.number, text))
                meanings[at] = Header()
            elif not meanings[at].sure and name not in _OBVIOUS:
                higher = ": a higher number counts for more" if name == "weight" else ""
                remark = text.endswith((")", "]")) and not meanings[at].unit
                rest = ", whatever its brackets say" if remark else ""
                self.notices.append(f'Column "{text}" was read as {name}{rest}{higher}.')
        return meanings

    def _variety(self, at: int, meaning: Header) -> int:
        """Of a number and a name, the one that tells more rows apart names them."""
        if meaning.field not in _OBVIOUS:
            return 0
        rows = self.grid.rows[: limits.MAX_TRAINS]
        below = (row.cells[at : at + 1] for row in rows if row.number > self.header.number)
        return len(set(below) - {(), ("",)})

    def _data_rows(self) -> Iterator[Row]:
        named = max((at + 1 for at, text in enumerate(self.header.cells) if text), default=0)
        rows = [row for row in self.grid.rows if row.number > self.header.number]
        for row in rows[1:] if rows and self._take_units(rows[0]) else rows:
            if why := self._why_skip(row):
                self.notices.append(f"Row {row.number} was skipped: it {why}.")
                continue
            if self.grid.delimiter and any(extra := row.cells[len(self.header.cells) :]):
                message = (
                    f"has {len(row.cells)} cells, but the header has {named}. Put quotation marks "
                    f'round any value that holds a "{self.grid.delimiter}", or name the column.'
                )
                column, value = get_column_letter(len(row.cells)), " ".join(extra)
                self.faults.append(Fault(message, self.grid.name, row.number, column, value))
            yield row

    def _take_units(self, row: Row) -> bool:
        """If `row` holds nothing but units and dashes, give the columns above it those units."""
        words = [plain(text) for text in row.cells]
        marks = {text for text, word in zip(row.cells, words, strict=True) if word not in UNITS}
        named = (
            at for name, at in self.position.items() if name in (*_OBVIOUS, "direction", "from")
        )
        is_data = any(words[at : at + 1] not in ([], [""]) for at in named)
        if not self.grid.source or is_data or not marks <= {"", "-", "–", "[-]", "(-)"}:
            return False
        for at, word in enumerate(words[: len(self.meanings)]):
            self.meanings[at] = self.meanings[at]._replace(
                unit=UNITS.get(word, self.meanings[at].unit)
            )
        self.notices.append(f"Row {row.number} was read as the columns' units.")
        return True

    def _why_skip(self, row: Row) -> str | None:
        if not self.grid.source:
            return None  # Only files have such rows.
        if row.cells == self.header.cells:
            return "repeats the header"
        filled = [text for text in row.cells if text]
        if len(filled) == 1 and filled[0].startswith(("# ", "```")):
            return "is a comment"
        return None

    def _check_columns(self) -> None:
        missing = [group for group in self.layout.required if not self.position.keys() & set(group)]
        for group in missing if self.header.cells else missing[:1]:
            self.lacks(group[0])
        if missing:
            self.rows = []
            return
        for at in range(max((len(row.cells) for row in [self.header, *self.rows]), default=0)):
            text = self.header.cells[at] if at < len(self.meanings) else ""
            used = at < len(self.meanings) and self.meanings[at].field
            if not used and (text or any(any(row.cells[at : at + 1]) for row in self.rows)):
                self._note_ignored(text, at)
        last = max(self.position.values())
        short = [row for row in self.rows if len(row.cells) <= last]
        if short and self.grid.delimiter:
            self.notices.append(
                f"Row {short[0].number} has fewer cells than the header; "
                f"in {len(short):,} such row(s) the last columns were read as empty."
            )
        self.facts.extend(
            f"No {known.name} column: {known.default}."
            for known in self.layout.fields
            if known.default and known.name not in self.position
        )

    def _note_ignored(self, text: str, at: int) -> None:
        if self._is_exported(at):
            return
        free = [
            word for word, (name, _) in self.layout.synonyms.items() if name not in self.position
        ]
        close = difflib.get_close_matches(plain(text[:80]), free, n=1, cutoff=0.8) if text else []
        hint = f" Is it meant to be {self.layout.synonyms[close[0]][0]}?" if close else ""
        name = f'"{text}"' if text else f"{get_column_letter(at + 1)}, which has no header,"
        self._ignored[at] = f"Column {name} was ignored.{hint}"
        self.notices.append(self._ignored[at])


def header_score(rows: list[Row], layout: Layout) -> int:
    """How much the best of these rows looks like a header."""
    return max((_score(row, layout) for row in rows), default=0)


def _score(row: Row, layout: Layout) -> int:
    """A caption has labels too, as in "From:, Alby, To:, Cove". It scores less than any header of
    two columns that has what the table needs, and less still if each label has its value."""
    texts = [text for text in row.cells if text]
    fields = [header.field for header in read_headers(texts, layout)]
    complete = all(set(fields) & set(group) for group in layout.required)
    score = _PER_FIELD * len(set(fields) - {""}) + _IF_COMPLETE * complete
    are_pairs = len(texts) > 3 and not any(fields[1::2])
    has_colons = all(text.endswith((":", "：")) for text in compress(texts, fields))
    if are_pairs or has_colons:
        return min(score, 2 * _PER_FIELD + _IF_COMPLETE - 1 - are_pairs)
    return score
