"""Where the tables are on a page with its stations down: side by side, and one under another."""

from collections.abc import Container, Iterator
from itertools import compress, groupby, islice, pairwise
from math import inf
from statistics import median
from typing import NamedTuple

from strsp2.base.limits import HOUR
from strsp2.io.cells.field import plain
from strsp2.io.cells.numbers import parse_number
from strsp2.io.published.judging import MOST, regularity
from strsp2.io.published.page import LONGEST_RUN, Cell, Cells, Page, has_digit, is_said
from strsp2.io.published.struck import OF_ROWS
from strsp2.io.published.times import step
from strsp2.io.published.words import meaning

# Two times of one train in neighbouring rows are this close, or so many of the table's usual runs.
_NEAR, _NEAR_RUNS = 45 * 60, 4
# A station's name holds for at most this many rows below it: a platform, a stop and a departure.
ROWS_OF_A_STATION = 3
# A row of journey times stays below this, and is farther than that from the times of day.
_LONGEST_JOURNEY = 3 * HOUR
# A row of times may have this share of cells that do not lead on to the next row's.
_STRAYS = 0.2
# Fewer names than this make no table, unless they come again.
_FEWEST_STATIONS = 3
_DITTO = ('"', "〃", "″", "„", "”", ",,")


class Table(NamedTuple):
    """`names` is the column of station names, and `columns` are the others that belong to it.

    `head` and `foot` are the rows above and below the times, and `stations` has each row of times
    with its station.
    """

    names: int
    columns: list[int]
    head: range
    stations: dict[int, str]
    foot: range = range(0)


def tables_on(page: Page, headings: Container[str] = ()) -> Iterator[Table]:
    """A row whose name is in `headings` is no station, whatever its cells look like."""
    for names, columns in _panels(page):
        panel = _Panel(page, names, columns, headings)
        bodies = [panel.trimmed(rows) for rows in panel.split()]
        bodies = [rows for rows in bodies if len({panel.stations[row] for row in rows}) > 1]
        top, head = 0, range(0)
        for rows, below in zip(bodies, [*bodies[1:], None], strict=False):
            foot = panel.foot(rows[-1], below[0] if below else None)
            stations = {row: panel.stations[row] for row in rows}
            head = range(top, rows[0]) or head  # The way back may follow with no heading.
            yield Table(names, columns, head, stations, foot)
            top = foot.stop


def _panels(page: Page) -> list[tuple[int, list[int]]]:
    """Each column of station names, with the columns up to the next one. Those to the left of the
    first belong to it too, as when the stations stand in the middle."""
    columns = list(zip(*(row for row in page.rows if any(c.times for c in row)), strict=True))
    words = [{cell.text for cell in column if cell.is_words} for column in columns]
    timed = [sum(bool(c.times) for c in col) > sum(c.is_words for c in col) for col in columns]
    # Of the columns of words that stand together, the others hold marks, codes or remarks.
    best = [
        max(group, key=lambda at: _merit_as_names(words[at]))
        for is_timed, group in groupby(range(len(columns)), timed.__getitem__)
        if not is_timed
    ]
    for at in best[1:]:
        before = [words[c] for c in best if c < at and len(words[c]) >= len(words[at]) / 2]
        is_new = words[at] and before and not any(names & words[at] for names in before)
        sides = [list(compress(columns[s], timed[s])) for s in (slice(at), slice(at, None))]
        if is_new and all(sides) and any(_run_alike(left, sides[1][0]) for left in sides[0]):
            best.remove(at)  # The same table goes on beyond these words.
    main = max((words[at] for at in best), key=_merit_as_names, default=set())
    least = max(_FEWEST_STATIONS, len(main))
    found = [at for at in best if len(words[at] & main) > 1 or len(words[at]) >= least]
    if found[1:] and not any(timed[: found[0]]) and not any(timed[found[-1] :]):
        found.pop()  # No times belong to it.
    said = [at for at, column in enumerate(columns) if is_said("station-name", column)]
    # Numbers are only taken for stations' names under a heading that says so.
    headed = (at for row in page.rows for at, c in enumerate(row) if meaning(c.text) == "station")
    found = said or found or list(islice(headed, 1 if page.style == "colon" else 0))
    if not found:
        return []
    if any(timed[: found[0]]) and not any(timed[found[-1] :]):
        edges = [0, *(at + 1 for at in found[:-1]), len(columns)]  # Written from right to left.
    else:
        # Distances just before the names belong to them, not to the trains before.
        starts = [at - 1 if _is_distance(page, at - 1) else at for at in found[1:]]
        edges = [0, *starts, len(columns)]
    return [
        (names, [at for at in range(*edge) if at != names])
        for names, edge in zip(found, pairwise(edges), strict=True)
    ]


def _run_alike(*columns: Cells) -> bool:
    """Whether their times take much the same steps from row to row, as one line's trains do."""
    rows = [row for row in zip(*columns, strict=True) if all(cell.times for cell in row)]
    runs = [list(map(Cell.until, above, below)) for above, below in pairwise(rows)]
    return bool(runs) and regularity(runs) > MOST


def _merit_as_names(words: set[str]) -> tuple[float, int]:
    """Names are more and longer than marks, and seldom in small letters."""
    return len(words) - sum(map(str.islower, words)) / 2, sum(map(len, words))


def _is_distance(page: Page, column: int) -> bool:
    """Whether it is headed "km", or most of its numbers are not written as the times are."""
    cells = [row[column] for row in page.rows if row[column].text]
    numbers = [cell for cell in cells if parse_number(cell.text) is not None]
    odd = sum(
        not cell.times or cell.times[0].style not in (page.style, "short") for cell in numbers
    )
    is_headed = any(meaning(cell.text) == "km" for cell in cells) or is_said("km", cells)
    return len(numbers) >= len(cells) / 2 and (is_headed or odd > len(cells) / 2 > 1)


class _Panel:
    """One column of station names, from the top of the page to the bottom."""

    def __init__(
        self, page: Page, names: int, columns: list[int], headings: Container[str]
    ) -> None:
        self.page = page
        self.labels = [row[names].text for row in page.rows]
        self._around: dict[str, set[str]] = {label: set() for label in self.labels}
        for upper, lower in pairwise(filter(None, self.labels)):
            self._around[upper].add(lower)
            self._around[lower].add(upper)
        columns = [at for at in columns if not _is_distance(page, at)]
        self.columns = columns
        self.times = [{at: row[at] for at in columns if row[at].times} for row in page.rows]
        self.blank = [not any(row[at].text for at in (names, *columns)) for row in page.rows]
        self.said = {r for r, row in enumerate(page.rows) if "station" in row[names].said}
        heads = {r for r, row in enumerate(page.rows) if {*row[names].said} & {*OF_ROWS}}
        heads |= {r for r, label in enumerate(self.labels) if label in headings}
        timed = sorted({r for r, cells in enumerate(self.times) if cells} - (heads - self.said))
        self.gaps = self._gaps(timed)
        usual = median([gap for gaps in self.gaps.values() for gap in gaps] or [0])
        self.near = max(_NEAR, _NEAR_RUNS * usual)
        self.stations = self._stations([r for r in timed if r in self.said or self._holds_times(r)])

    def _gaps(self, rows: list[int]) -> dict[int, list[float]]:
        """By row, how far each cell is from the nearest in time of its neighbours in the column."""
        columns: dict[int, list[tuple[int, Cell]]] = {}
        for row in rows:
            for at, cell in self.times[row].items():
                columns.setdefault(at, []).append((row, cell))
        gaps: dict[int, list[float]] = {row: [] for row in rows}
        for cells in columns.values():
            for at, (row, cell) in enumerate(cells):
                around = cells[max(0, at - 2) : at] + cells[at + 1 : at + 3]
                others = [c.seconds for _, c in around if c.times[0].style != "short"]
                if around:
                    away = (abs(step(cell.seconds, other)) for other in others)
                    gaps[row].append(min(away, default=inf))
        return gaps

    def _holds_times(self, row: int) -> bool:
        """Platforms, loads and journey times can look like times, but are far from those around."""
        numbers = sum(has_digit(self.page.rows[row][at].text) for at in self.columns)
        if len(self.times[row]) < numbers / 2:
            return False
        is_short = all(cell.times[0].style == "short" for cell in self.times[row].values())
        limit, share = (self.near, 2 / 3) if is_short else (LONGEST_RUN, 1 / 3)
        return sum(gap <= limit for gap in self.gaps[row]) > share * len(self.gaps[row])

    def _stations(self, rows: list[int]) -> dict[int, str]:
        """A row with no name, or with a mark such as "dep" alone, goes on with the one above."""
        capitals = sum(self.labels[row][:1].isupper() for row in rows) > len(rows) / 3
        stations: dict[int, str] = {}
        timed, name, named_at = set(rows), "", 0
        for row, label in enumerate(self.labels):
            goes_on = not label or label in _DITTO or (capitals and self._is_mark(row))
            if self.blank[row] or row > named_at + ROWS_OF_A_STATION:
                name = ""
            if not goes_on and (row in timed or self._has_signs_only(row) or self._leads(row)):
                name, named_at = label, row
            elif row in timed and _is_small(label) and _is_small(name.rpartition(" ")[2]):
                name = name.rpartition(" ")[0] or name  # "Mill arr", and then "dep".
                stations |= {named_at: name} if named_at in stations else {}
            if name and row in timed:
                stations[row] = name
        return stations

    def _is_mark(self, row: int) -> bool:
        """Whether its label, in small letters, is no station: it is a known mark, or comes after
        one, or stands under several stations."""
        label, above = self.labels[row], self.labels[row - 1] if row else ""
        if not _is_small(label) or has_digit(label) or row in self.said:
            return False
        if meaning(label) in ("arrival", "departure"):
            return True
        # A station has two neighbours at most, whichever way a table runs.
        return (" " in above and _is_small(above.split()[-1])) or len(self._around[label]) > 2

    def foot(self, last: int, next_table: int | None) -> range:
        """The rows right under a table, if a blank row parts them from the next one's headings."""
        below = range(last + 1, len(self.blank) if next_table is None else next_table)
        end = next((row for row in below if self.blank[row]), below.stop)
        is_parted = next_table is None or not all(self.blank[end:next_table])
        return range(below.start, end if is_parted else below.start)

    def _has_signs_only(self, row: int) -> bool:
        """As has the row of arrivals at a station where every train starts or passes."""
        texts = {self.page.rows[row][at].text for at in self.columns} - {"", self.labels[row]}
        return bool(texts) and not any(map(has_digit, texts))

    def _leads(self, row: int) -> bool:
        """Whether it is empty but for the name, and has a row of times with no name under it."""
        below = self.times[row + 1].values() if self.labels[row + 1 : row + 2] == [""] else ()
        is_empty = not any(self.page.rows[row][at].text for at in self.columns)
        return is_empty and any(map(self.page.is_sure, below))

    def split(self) -> Iterator[list[int]]:
        """The rows of each table. Another begins where the stations come round again."""
        rows = list(self.stations)
        keys = [_without_marks(self.stations[row]) for row in rows]
        start, at = 0, 1
        seen = dict.fromkeys(keys[:1], 0)
        while at < len(rows):
            cut, turns = None, False
            comes_again = keys[at] in seen and keys[at] != keys[at - 1]
            if comes_again and not self._is_new(rows[start : at + 1]):
                ahead = next((key for key in keys[at : at + 4] if key != keys[at]), None)
                if ahead in (None, *seen) or not self._go_on(rows, keys, seen[keys[at]], at):
                    cut = self._best_cut(rows, keys, seen[keys[at]] + 1, at)
                    # With no row of its own to leave the far end, the way back shares the last.
                    turns = cut == at and rows[at] == rows[at - 1] + 1
                    turns &= median(self._steps(rows[at - 1], rows[at]) or [0]) > 0
                    turns &= ahead is None or seen.get(ahead, at) < seen[keys[at]]
            elif rows[at] > rows[at - 1] + 1 and self._jumps(rows[at - 1], rows[at]):
                cut = at
            if cut is not None:
                yield rows[start:cut]
                start = at = cut - 1 if turns else cut
                seen = {}
            seen[keys[at]] = at
            at += 1
        yield rows[start:]

    def _is_new(self, rows: list[int]) -> bool:
        """Whether the last row goes straight on with a label of its own, such as "Mill arr" some
        way after "Mill dep"."""
        *others, last = (self.stations[row] for row in rows)
        return rows[-1] == rows[-2] + 1 and last not in others

    def _go_on(self, rows: list[int], keys: list[str], first: int, second: int) -> bool:
        """Whether one train goes through both rows, which are then two stations of one name."""
        between = rows[first : second + 1]
        if any(self.blank[between[0] : between[-1]]) or len(set(keys[first:second])) < 2:
            return False
        columns = set(self.times[between[0]]) & set(self.times[between[-1]])
        return any(self._runs_one_way(at, between) for at in columns) or not columns

    def _runs_one_way(self, column: int, rows: list[int]) -> bool:
        times = [self.times[row][column].seconds for row in rows if column in self.times[row]]
        steps = [step(*pair) for pair in pairwise(times)]
        return max(map(abs, steps)) <= self.near and (min(steps) >= 0 or max(steps) <= 0)

    def _best_cut(self, rows: list[int], keys: list[str], first: int, last: int) -> int:
        """At the widest gap; without one, between the two rows of the station where trains turn."""

        def merit(at: int) -> tuple[int, bool, int]:
            turns = keys[at - 1] == keys[at] and keys[at - 2] == keys[last] and at + 1 == last
            return rows[at] - rows[at - 1], turns, at

        return max(range(first, last + 1), key=merit)

    def _jumps(self, above: int, below: int) -> bool:
        """Whether other trains have the columns after a gap."""
        steps = self._steps(above, below)
        limit = self.near if any(self.blank[above:below]) else LONGEST_RUN
        return sum(abs(each) > limit for each in steps) > len(steps) / 2

    def _steps(self, above: int, below: int) -> list[int]:
        lower = self.times[below]
        return [cell.until(lower[at]) for at, cell in self.times[above].items() if at in lower]

    def trimmed(self, rows: list[int]) -> list[int]:
        """Without the rows at either end that only look like times, as train numbers do."""
        while len(rows) > 2 and not (rows[0] in self.said or self._leads_into(rows)):
            rows = rows[1:]
        while len(rows) > 2 and not (rows[-1] in self.said or self._leads_into(rows[::-1])):
            rows = rows[:-1]
        return rows

    def _leads_into(self, rows: list[int]) -> bool:
        """Whether the first row's cells lead on to the times after them, in the same direction."""
        cells = self.times[rows[0]]
        are_sure = sum(map(self.page.is_sure, cells.values())) > len(cells) / 2
        if are_sure and (self._only_row_with_notes(rows) or self._are_durations(rows)):
            return False
        others = [row for row in rows if self.stations[row] != self.stations[rows[0]]]
        runs, against, far = [], 0, 0
        for at, cell in cells.items():
            after = [self.times[row][at].seconds for row in others if at in self.times[row]]
            if after:
                runs.append(abs(step(cell.seconds, after[0])))
                onward = abs(step(*after[:2])) if after[1:] else 0
                far += onward <= self.near < runs[-1]
                against += step(cell.seconds, after[0]) * step(after[0], after[-1]) < 0
        if are_sure:  # Only in the top row may 6.01 be a number, if the runs from it differ wildly.
            is_top = rows[0] == 0 and self.page.style != "colon"
            return not (is_top and runs and max(runs) > self.near and regularity([runs]) < MOST)
        are_alike = len(runs) > 2 and regularity([runs]) == 1
        return against + (0 if are_alike else far) <= _STRAYS * len(runs)

    def _are_durations(self, rows: list[int]) -> bool:
        """As in a row of journey times, which are small, and hours away from the next row's."""
        away = list(map(abs, self._steps(*rows[:2])))
        are_small = all(cell.seconds < _LONGEST_JOURNEY for cell in self.times[rows[0]].values())
        return are_small and median(away or [0]) > max(_LONGEST_JOURNEY, self.near)

    def _only_row_with_notes(self, rows: list[int]) -> bool:
        """Trains that are named by their time, such as "IC 7:15", are not a station's times."""
        first, second = ([c.times[0].note for c in self.times[r].values()] for r in rows[:2])
        return all(len(note) > 1 and note.isupper() for note in first) and not any(second)


def _is_small(text: str) -> bool:
    return text.islower() and " " not in text


def _without_marks(name: str) -> str:
    return plain(" ".join(word for word in name.split() if not word.islower()) or name)
