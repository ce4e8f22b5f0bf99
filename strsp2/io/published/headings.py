"""What the rows above and below a table's times say of each train: its name, and anything else."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from strsp2.base.limits import HOUR
from strsp2.io.cells.clocks import HALF_DAY
from strsp2.io.cells.field import plain
from strsp2.io.published.layout import Table
from strsp2.io.published.page import Cell, Page, has_digit, is_said
from strsp2.io.published.times import half_of_day
from strsp2.io.published.words import meaning

# For speed, only this many rows above the times are looked at.
_MOST_ROWS = 15
# A train's name has at most this many words. More make a title or a note.
_MOST_WORDS = 3
# A column whose train is this much earlier than the one before begins another day.
_DAY_STARTS_AGAIN = 2 * HOUR
# One number may head this many columns: an arrival and a departure, in both directions.
_COLUMNS_OF_A_NUMBER = 4
# The numbers of platforms have at most this many digits, and a count of the trains this many.
_PLATFORM_DIGITS, _COUNT_DIGITS = 1, 2


class Headings:
    """`columns` are those of the table that hold trains. Rows are counted as in `rows`."""

    def __init__(self, page: Page, table: Table, columns: Sequence[int]) -> None:
        self.page, self.table, self.columns = page, table, columns
        self._head = range(len(table.head[-_MOST_ROWS:]))
        self.rows = [page.rows[row] for row in (*table.head[-_MOST_ROWS:], *table.foot)]
        about_trains = [
            at
            for at in range(len(self.rows))
            if any(self._texts(at)) and not (self._is_title(at) or self._names_stations(at))
        ]
        named = (at for at in about_trains if at in self._head and self._tells_trains_apart(at))
        said = [at for at, row in enumerate(self.rows) if is_said("train-name", row)]
        self._name_row = max(said or named, key=self._merit_as_names, default=None)
        self._remarks = {
            self._label(at): dict(zip(columns, self._spanned(at), strict=True))
            for at in about_trains
            if at != self._name_row
        } | self._dividers()

    def name(self, column: int) -> str:
        return "" if self._name_row is None else self.rows[self._name_row][column].text

    @property
    def name_cells(self) -> list[Cell]:
        return (
            [] if self._name_row is None else [self.rows[self._name_row][c] for c in self.columns]
        )

    @property
    def cells(self) -> list[Cell]:
        """Those above the trains' times."""
        return [self.rows[at][column] for at in self._head for column in self.columns]

    @property
    def corner(self) -> str:
        """The heading of the stations' column, in the row of the trains' names."""
        return self.name(self.table.names)

    def above(self, column: int) -> list[str]:
        """Every heading of a column, but for titles."""
        texts = (self.rows[at][column].text for at in self._head if not self._is_title(at))
        return list(filter(None, texts))

    def remarks(self, column: int) -> dict[str, str]:
        return {label: texts[column] for label, texts in self._remarks.items()}

    @property
    def title(self) -> str:
        """The nearest line above that has one text only."""
        titles = list(filter(self._is_title, self._head))
        return max(self._whole(titles[-1])) if titles else ""

    def _texts(self, at: int) -> list[str]:
        return [self.rows[at][column].text for column in self.columns]

    def _whole(self, at: int) -> set[str]:
        return {self.rows[at][c].text for c in (self.table.names, *self.table.columns)} - {""}

    def _is_title(self, at: int) -> bool:
        texts = self._whole(at)
        is_caption = at == 0 and any(len(text.split()) > _MOST_WORDS for text in texts)
        return len(texts) == 1 and (is_caption or bool(self.rows[at][self.table.names].text))

    def _names_stations(self, at: int) -> bool:
        """As rows of origins and destinations do, which say nothing that the times do not."""
        stations = {plain(name) for name in self.table.stations.values()}
        texts = [text for text in self._texts(at) if text]
        others = [text for text in texts if plain(text) not in stations]
        is_header = meaning(self._label(at)) in ("train", "station") and bool(others)
        return len(others) < len(texts) and not (is_header or any(map(has_digit, others)))

    def _label(self, at: int) -> str:
        texts = (self.rows[at][c].text for c in (self.table.names, *self.table.columns))
        label = next(filter(None, texts), "")
        said = (what for what in ("type", "set", "days") if is_said(what, self.rows[at]))
        return next(said, f"Heading {at + 1}" if label in self._texts(at) else label)

    def _spanned(self, at: int) -> list[str]:
        """The row's texts. One that was merged over several columns stands in the first only, once
        it is saved as CSV. It is told from a note on one train by standing above the trains' names
        with another such, or where the day starts again."""
        texts = self._texts(at)
        filled = [place for place, text in enumerate(texts) if text]
        is_above = at < (len(self._head) if self._name_row is None else self._name_row)
        are_apart = filled[0] == 0 and all(second > first + 1 for first, second in pairwise(filled))
        restarts = self._restarts()
        at_restarts = filled != [0] and all(place in restarts for place in filled if place)
        if at_restarts or (is_above and are_apart and filled[1:]) or is_said("days", self.rows[at]):
            for place in range(1, len(texts)):
                texts[place] = texts[place] or texts[place - 1]
        return texts

    def _dividers(self) -> dict[str, dict[int, str]]:
        """A heading such as "Sundays" may have a line to itself, before the trains under it."""
        body = [self.page.rows[row] for row in self.table.stations]
        empty = (at for at in self.table.columns if not any(row[at].text for row in body))
        found = {at: name for at in empty if (name := self.name(at)) and not has_digit(name)}
        if len(found) < 2 or min(found) > min(self.columns, default=0):
            return {}
        return {"Heading": {c: found[max(at for at in found if at < c)] for c in self.columns}}

    def _restarts(self) -> set[int]:
        """The places of the columns whose trains are hours earlier than those of the one before."""
        rows = [self.page.rows[row] for row in self.table.stations]
        starts, half = [], None
        for at in self.columns:
            halves = (half_of_day(self.rows[row][at].text) for row in self._head)
            half = next((each for each in halves if each is not None), half)
            start = min(row[at].seconds for row in rows if row[at].times)
            starts.append(start if half is None else start % HALF_DAY + half * HOUR)
        pairs = enumerate(pairwise(starts), 1)
        return {place for place, (before, start) in pairs if start < before - _DAY_STARTS_AGAIN}

    def _tells_trains_apart(self, at: int) -> bool:
        texts = self._texts(at)
        are_numbers = len(set(filter(has_digit, texts))) >= len(texts) / _COLUMNS_OF_A_NUMBER
        differ = len({text for text in texts if text and half_of_day(text) is None}) == len(texts)
        return self._label(at) != "days" and (are_numbers or differ or self._is_labelled(at))

    def _is_labelled(self, at: int) -> bool:
        return meaning(self._label(at)) == "train"

    def _merit_as_names(self, at: int) -> tuple[bool, bool, int, bool, int]:
        """Names have digits and differ. So do platforms, which are short, sets, and a count."""
        numbered = set(filter(has_digit, self._texts(at)))
        is_other = meaning(self._label(at)) in ("type", "set") or self._is_mere_count(at)
        is_long = median(list(map(len, numbered)) or [0]) > _PLATFORM_DIGITS
        return not is_other, self._is_labelled(at) and bool(numbered), len(numbered), is_long, -at

    def _is_mere_count(self, at: int) -> bool:
        """Whether it counts from 0 or 1, while another row has a longer number for each train."""
        texts = self._texts(at)
        if texts not in ([str(first + n) for n in range(len(texts))] for first in (0, 1)):
            return False
        others = (
            self._texts(row) for row in self._head if meaning(self._label(row)) in ("", "train")
        )
        longer = ({t for t in row if has_digit(t) and len(t) > _COUNT_DIGITS} for row in others)
        return len(texts) in map(len, longer)
