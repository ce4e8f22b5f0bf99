"""What the rows above a table's times say of each train: its name, and anything else."""

from collections.abc import Sequence
from statistics import median

from strsp2.io.cells.headers import plain
from strsp2.io.published.layout import Table
from strsp2.io.published.page import Page, has_digit

_MOST_ROWS = 15


class Headings:
    """`columns` are those of the table that hold trains."""

    def __init__(self, page: Page, table: Table, columns: Sequence[int]) -> None:
        self.page, self.table, self.columns = page, table, columns
        self.rows = [page.rows[row] for row in table.head[-_MOST_ROWS:]]
        stations = {plain(name) for name in table.stations.values()}
        # Rows of origins and destinations name stations, and say nothing that the times do not.
        self.about_trains = [
            at
            for at in range(len(self.rows))
            if any(self._texts(at))
            and not self._is_title(at)
            and not stations.intersection(plain(text) for text in self._texts(at) if text)
        ]
        named = filter(self._tells_trains_apart, self.about_trains)
        self.name_row = max(named, key=self._merit_as_names, default=None)

    def name(self, column: int) -> str:
        return "" if self.name_row is None else self.rows[self.name_row][column].text

    def above(self, column: int) -> list[str]:
        """Every heading of a column, but for titles."""
        rows = (row for at, row in enumerate(self.rows) if not self._is_title(at))
        return [row[column].text for row in rows if row[column].text]

    def remarks(self, column: int) -> dict[str, str]:
        rows = (at for at in self.about_trains if at != self.name_row)
        return {self._label(at): self.rows[at][column].text for at in rows}

    @property
    def title(self) -> str:
        """The nearest line above that has one text only."""
        titles = [at for at in range(len(self.rows)) if self._is_title(at)]
        return max(self._whole(titles[-1])) if titles else ""

    def _texts(self, at: int) -> list[str]:
        return [self.rows[at][column].text for column in self.columns]

    def _whole(self, at: int) -> set[str]:
        return {self.rows[at][c].text for c in (self.table.names, *self.table.columns)} - {""}

    def _is_title(self, at: int) -> bool:
        texts = self._whole(at)
        is_caption = at == 0 and any(len(text.split()) > 3 for text in texts)
        return len(texts) == 1 and (is_caption or bool(self.rows[at][self.table.names].text))

    def _label(self, at: int) -> str:
        texts = (self.rows[at][c].text for c in (self.table.names, *self.table.columns))
        label = next(filter(None, texts))
        return f"Heading {at + 1}" if label in self._texts(at) else label

    def _tells_trains_apart(self, at: int) -> bool:
        """A number may serve both directions, and stand over an arrival and a departure."""
        texts = self._texts(at)
        numbered = set(filter(has_digit, texts))
        return len(numbered) >= len(texts) / 4 or len(set(texts) - {""}) == len(texts)

    def _merit_as_names(self, at: int) -> tuple[int, bool, int]:
        """Names have digits and differ. Platforms do too, but are short."""
        numbered = set(filter(has_digit, self._texts(at)))
        return len(numbered), median(list(map(len, numbered)) or [0]) > 1, -at
