"""Which point of the line a cell names."""

import re
from collections.abc import Callable, Iterable
from difflib import get_close_matches

from strsp2.base.errors import InputError
from strsp2.io.cells.field import plain
from strsp2.io.cells.table import NO_VALUE, Place, Table
from strsp2.railway.line import Line
from strsp2.railway.route import DIRECTIONS

# More misspelt names than this in one column are not each compared with every station.
_MOST_HINTS = 100


class Stations:
    """Case, accents and punctuation do not count. The ends also answer to 1 and 2."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.ends = {line.route(way).origin: way for way in DIRECTIONS}
        self._exact = _grouped(line.points)
        self._plain = {
            name: [point]
            for point, number in self.ends.items()
            for name in (str(number), f"station{number}")
        } | _grouped(map(plain, line.points))
        self._plain.pop("", None)
        self._words = [_words(name) for name in line.points]

    def named(self, text: str) -> list[int]:
        """Every point that is called so."""
        return self._exact.get(text) or self._plain.get(plain(text), [])

    def find(self, text: str) -> int | None:
        """The one point that is called so, or whose name begins with these words."""
        found = self.named(text)
        if not found and (words := _words(text)):
            found = self._where(lambda name: name[: len(words)] == words)
        return found[0] if len(found) == 1 else None

    def guess(self, text: str) -> int | None:
        """Also the one point that this could be short or long for: Kr. Gł., KG, Kraków Hbf."""
        words, letters = _words(text), plain(text[:100])
        if not words or self.named(text):
            return self.find(text)
        tests: tuple[Callable[[list[str]], bool], ...] = (
            lambda name: name[: len(words)] == words or words[: len(name)] == name,
            lambda name: set(words) <= set(name) or set(name) <= set(words),
            lambda name: "".join(name).startswith(letters),
            lambda name: "".join(word[0] for word in name) == letters,
            lambda name: _abbreviates(letters, "".join(name)),
        )
        found = next(filter(None, map(self._where, tests)), [])
        found = [point for point in found if point in self.ends] if found[1:] else found
        return found[0] if len(found) == 1 else None

    def misspelt(self, text: str) -> int | None:
        """The point whose name is all but this."""
        close = get_close_matches(plain(text[:100]), self._plain, n=1, cutoff=0.75)
        return self._plain[close[0]][0] if close else None

    def label(self, point: int) -> str:
        """What to write for a point, so that it is found again even if another has its name."""
        names = [self.line.points[point]]
        if point in self.ends:
            names += [f"Station {self.ends[point]}", str(self.ends[point])]
        return next((name for name in names if self.named(name) == [point]), names[0])

    def cells(self, table: Table, name: str) -> list[Place]:
        """The column's cells that hold something. A station may well be called "Na"."""
        cells = (Place(at, name, text) for at, text in enumerate(table.texts(name)) if text)
        return [c for c in cells if c.text.casefold() not in NO_VALUE or self.named(c.text)]

    def read(self, table: Table, name: str) -> dict[int, int]:
        """The column's points by position of the row. Any other name is a fault."""
        by_text: dict[str, list[Place]] = {}
        for cell in self.cells(table, name):
            by_text.setdefault(cell.text, []).append(cell)
        points, unknown = dict[int, int](), 0
        for text, cells in by_text.items():
            point = self.find(text) if unknown < _MOST_HINTS or self.named(text) else None
            if point is None:
                unknown += 1
                more = f" It stands in {len(cells):,} rows." if cells[1:] else ""
                table.fault(self._why_not(text, unknown <= _MOST_HINTS) + more, cells[0])
                continue
            if not self.named(text):
                table.remark(cells, f'read as "{self.line.points[point]}".')
            points |= {cell.at: point for cell in cells}
        return points

    def _why_not(self, text: str, with_hint: bool) -> str:
        if len(found := self.named(text)) > 1:
            return f"{len(found)} points of the line have this name. Give each its own name."
        if with_hint:
            try:
                self.line.point_named(text)
            except InputError as error:
                return str(error)
        return "the line has no such station. Correct the name, or add the station to the line."

    def _where(self, test: Callable[[list[str]], bool]) -> list[int]:
        return [point for point, name in enumerate(self._words) if name and test(name)]


def _grouped(names: Iterable[str]) -> dict[str, list[int]]:
    points: dict[str, list[int]] = {}
    for point, name in enumerate(names):
        points.setdefault(name, []).append(point)
    return points


def _words(text: str) -> list[str]:
    return [word for word in map(plain, re.split(r"[\W_]+", text[:200])) if word]


def _abbreviates(short: str, name: str) -> bool:
    letters = iter(name)
    return short[:1] == name[:1] and all(letter in letters for letter in short)
