"""Lists with a row for each call: a train, a station, and one time or two."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from statistics import median
from typing import NamedTuple

from strsp2.base.limits import DAY
from strsp2.io.cells.clocks import clock_step
from strsp2.io.cells.headers import plain
from strsp2.io.published.page import (
    BLANK,
    LONGEST_RUN,
    Block,
    Cell,
    Cells,
    Course,
    Page,
    Stop,
    has_digit,
    kilometres_of,
    names_kilometres,
    unlikeliness,
)
from strsp2.io.published.times import ESTIMATED, HOUR

# The columns are told apart by this many rows, and a list of stops has no more columns than that.
_SAMPLE, _MOST_COLUMNS = 3000, 40
_MOST_TIME_COLUMNS = 6


class _Columns(NamedTuple):
    """`onward` is the next station, in a list with a row for each run from one to the next."""

    train: int
    station: int
    times: tuple[int, ...]
    onward: int | None = None


def read_stop_list(page: Page) -> list[Block]:
    """One block, or none if the page is no such list."""
    rows = list(_timed_rows(page))
    if len(rows) < 3 or len(rows[0]) > _MOST_COLUMNS:
        return []
    first = max(cell.row for cell in rows[0])
    header = _header(page, first)
    columns = _columns(page, rows[:_SAMPLE], header)
    if columns is None:
        return []
    block = Block(page.name, "", list(_courses(rows, columns, header)))
    for at in [at for at, text in enumerate(header) if names_kilometres(text)][:1]:
        block.kilometres = kilometres_of(Stop(r[columns.station].text, r[at]) for r in rows)
    cells = (row[at] for row in page.rows for at in columns.times if row[at].row >= first)
    block.unread = [cell for cell in cells if has_digit(cell.text) and not cell.times]
    return [block]


def _header(page: Page, first: int) -> list[str]:
    """The fullest row above the one with that number."""
    above = list(takewhile(lambda row: row[0].row < first, page.rows))
    fullest = max(above[::-1], key=lambda row: len({c.text for c in row}), default=None)
    return [cell.text for cell in fullest or [BLANK] * len(page.rows[0])]


def _timed_rows(page: Page) -> Iterator[Cells]:
    """A train's name may stand on a row of its own, and then goes down into the next."""
    alone: list[Cell] = []
    for row in page.rows:
        if any(cell.times for cell in row) and sum(bool(cell.text) for cell in row) > 1:
            above = {cell.column: cell for cell in alone if not row[cell.column].text}
            yield [above.get(at, cell) for at, cell in enumerate(row)] if above else row
            alone = []
        else:
            filled = [cell for cell in row if cell.text]
            alone = filled if len(filled) == 1 else []


def _columns(page: Page, rows: list[Cells], header: list[str]) -> _Columns | None:
    """Of all pairs of columns, the train and the station are the one that tells most rows apart."""
    columns = list(zip(*rows, strict=True))
    counts = [sum(page.is_sure(c) and len(c.times[0].note) < 2 for c in col) for col in columns]
    sure = [at for at, count in enumerate(counts) if count > len(rows) / 5]
    if len(sure) > _MOST_TIME_COLUMNS:
        return None
    words = [at for at, col in enumerate(columns) if sum(c.is_words for c in col) > len(rows) / 2]
    others = [at for at, col in enumerate(columns) if at not in sure and any(c.text for c in col)]
    pairs = {(t, s): _calls_told(rows, t, s) for s in words for t in others if t != s}
    most = max(pairs.values(), default=0)
    if most < 0.3 * len(rows):
        return None
    found = []
    for train, station in (pair for pair, count in pairs.items() if count >= 0.95 * most):
        times = _time_columns(page, rows, train, station, header)
        if times and not names_kilometres(header[train]):
            found.append(_Columns(train, station, times, _onward(rows, train, station, words)))

    def demerit(candidate: _Columns) -> tuple[bool, float, bool, int]:
        """Between equals, a train with digits and a station's name rather than its code."""
        numbered = any(has_digit(cell.text) for cell in columns[candidate.train])
        length = sum(len(cell.text) for cell in columns[candidate.station])
        courses = list(_courses(rows, candidate, header))
        return candidate.onward is None, unlikeliness(courses), not numbered, -length

    best = min(found, key=demerit, default=None)
    return best if best and _is_believable(rows, best) else None


def _by_train(rows: Sequence[Cells], train: int) -> dict[str, list[Cells]]:
    """A row with no train goes on with the one above."""
    groups: dict[str, list[Cells]] = {}
    name = ""
    for row in rows:
        name = row[train].text or name
        groups.setdefault(name, []).append(row)
    return groups


def _calls_told(rows: list[Cells], train: int, station: int) -> int:
    groups = _by_train(rows, train)
    called = [{row[station].text for row in group} - {""} for group in groups.values()]
    return sum(len(names) for names in called if len(names) > 1)


def _time_columns(
    page: Page, rows: list[Cells], train: int, station: int, header: list[str]
) -> tuple[int, ...]:
    """The column whose times run on along each train, and the next one that keeps close to it."""
    groups = list(_by_train(rows, train).values())
    paces = {}
    for at in range(len(header)):
        cells = [row[at] for row in rows if row[at].times]
        timed = [[row[at].seconds for row in group if row[at].times] for group in groups]
        steps = [abs(clock_step(*pair)) for times in timed for pair in pairwise(times)]
        is_time = any(cell.times[0].style != "short" and cell.seconds > HOUR for cell in cells)
        changes = any(steps) or len(steps) < len(groups) / 2
        if at in (train, station) or len(cells) < len(rows) / 5 or not (is_time and changes):
            continue
        if not (names_kilometres(header[at]) or _belongs_to_station(rows, at, station)):
            paces[at] = median(steps or [LONGEST_RUN]) or LONGEST_RUN
    if not paces:
        return ()
    main = min(paces, key=lambda at: (not any(page.is_sure(row[at]) for row in rows), paces[at]))
    return tuple(at for at in paces if _keeps_close(rows, main, at))[:2]


def _belongs_to_station(rows: list[Cells], at: int, station: int) -> bool:
    """As its kilometres or its code do, which are the same for every train."""
    values = [(row[station].text, row[at].text) for row in rows if row[at].times]
    return len(values) > 1.5 * len(dict(values)) and len(set(values)) == len(dict(values))


def _keeps_close(rows: list[Cells], main: int, at: int) -> bool:
    both = [row for row in rows if row[main].times and row[at].times]
    return median([abs(clock_step(r[main].seconds, r[at].seconds)) for r in both] or [0]) < HOUR


def _onward(rows: list[Cells], train: int, station: int, words: list[int]) -> int | None:
    pairs = [pair for group in _by_train(rows, train).values() for pair in pairwise(group)]
    for at in words:
        chained = sum(a[at].text == b[station].text != a[station].text for a, b in pairs)
        if chained > 0.8 * len(pairs) and len({row[station].text for row in rows}) > 2:
            return at
    return None


def _is_believable(rows: list[Cells], columns: _Columns) -> bool:
    """Most trains call at two stations or more, and most of the rows are theirs."""
    groups = _by_train(rows, columns.train)
    trains = [
        group
        for name, group in groups.items()
        if any(map(str.isalnum, name)) and len({row[columns.station].text for row in group}) > 1
    ]
    return len(trains) >= 0.6 * len(groups) and sum(map(len, trains)) >= 0.8 * len(rows)


def _courses(rows: Sequence[Cells], columns: _Columns, header: list[str]) -> Iterator[Course]:
    estimated = [at for at, text in enumerate(header) if plain(text) == "estimated"]
    for name, group in _by_train(rows, columns.train).items():
        timed = [row for row in group if any(row[at].times for at in columns.times)]
        for run in _runs(timed, columns):
            stops = list(_stops(run, columns, estimated))
            if stops:
                yield Course(name, stops, _remarks(run, columns, header))


def _runs(rows: list[Cells], columns: _Columns) -> list[list[Cells]]:
    """The journeys under one name, which may serve both directions or several days.

    A list need not be in order of travel: it may be sorted by station or by time.
    """
    runs = _cut(rows, columns)
    if all(_is_in_order(run, columns) for run in runs) and all(run[1:] for run in runs):
        return runs
    if rows[-1][columns.station].row - rows[0][columns.station].row < 2 * len(rows) - 2:
        together = all(
            b[columns.station].row - a[columns.station].row < 2 for a, b in pairwise(rows)
        )
        if together and _is_mostly_in_order(rows, columns):
            return runs  # One time is wrong, and sorting would hide it.
    by_time = sorted(rows, key=lambda row: _time(row, columns) % DAY)
    pauses = [
        (_time(row, columns) - _time(by_time[at - 1], columns)) % DAY
        for at, row in enumerate(by_time)
    ]
    first = pauses.index(max(pauses))
    return _cut(by_time[first:] + by_time[:first], columns)


def _time(row: Cells, columns: _Columns) -> int:
    return next(row[at].seconds for at in columns.times if row[at].times)


def _steps(rows: list[Cells], columns: _Columns) -> list[int]:
    return [
        clock_step(_time(first, columns), _time(second, columns))
        for first, second in pairwise(rows)
    ]


def _is_in_order(rows: list[Cells], columns: _Columns) -> bool:
    steps = _steps(rows, columns) or [0]
    return min(steps) >= 0 or max(steps) <= 0


def _is_mostly_in_order(rows: list[Cells], columns: _Columns) -> bool:
    return sum(each < 0 for each in _steps(rows, columns)) <= 1


def _cut(rows: list[Cells], columns: _Columns) -> list[list[Cells]]:
    """Where the stations come round again. One alone may be a second station of that name."""
    names = [row[columns.station].text for row in rows]
    starts, seen = [0], set[str]()
    for at, name in enumerate(names):
        if name and name in seen and name != names[at - 1]:
            ahead = next((other for other in names[at:] if other != name), None)
            turned = at - starts[-1] > 2 and names[at - 1] == names[at - 2]
            if ahead in seen or (ahead is None and (turned or len(seen) == 2)):
                starts.append(_start_of_run(rows, names, starts[-1], at, columns))
                seen = set(names[starts[-1] : at])
        seen.add(name)
    return [rows[start:end] for start, end in pairwise([*starts, len(rows)]) if end > start]


def _start_of_run(
    rows: list[Cells], names: list[str], start: int, at: int, columns: _Columns
) -> int:
    """At the longest pause since the train was last at this station."""
    last = max(before for before in range(start, at) if names[before] == names[at])

    def merit(cut: int) -> tuple[bool, int]:
        pause = (_time(rows[cut], columns) - _time(rows[cut - 1], columns)) % DAY
        return cut + 1 == at and names[cut] == names[cut - 1], pause

    return max(range(last + 1, at + 1), key=merit)


def _stops(rows: list[Cells], columns: _Columns, estimated: list[int]) -> Iterator[Stop]:
    station = ""
    for row in rows:
        station = row[columns.station].text or station
        cells = [row[at] for at in columns.times if row[at].times]
        if any(plain(row[at].text) == "yes" for at in estimated):
            cells = list(map(_as_estimate, cells))
        if columns.onward is None or len(cells) < 2:
            yield from (Stop(station, cell) for cell in cells if station)
        else:
            way = 1 if clock_step(cells[0].seconds, cells[1].seconds) >= 0 else -1
            yield from map(Stop, (station, row[columns.onward].text), cells[::way])


def _as_estimate(cell: Cell) -> Cell:
    return cell._replace(times=tuple(time._replace(note=ESTIMATED) for time in cell.times))


def _remarks(rows: list[Cells], columns: _Columns, header: list[str]) -> dict[str, str]:
    """What all the rows of a journey agree on."""
    remarks = {}
    for at, heading in enumerate(header):
        texts = {row[at].text for row in rows} - {""}
        own = at in (columns.train, columns.station, columns.onward, *columns.times)
        if len(texts) == 1 and rows[0][at].text and not own:
            remarks[heading or f"Column {at + 1}"] = texts.pop()
    return remarks
