"""Lists with a row for each call: a train, a station, and one time or two."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, takewhile
from statistics import median
from typing import NamedTuple
from unicodedata import normalize

from strsp2.base.limits import HOUR
from strsp2.io.cells.flags import parse_flag
from strsp2.io.listing import quoted
from strsp2.io.published.journeys import ListedCall, journeys
from strsp2.io.published.judging import regularity, runs_in, unlikeliness
from strsp2.io.published.page import LONGEST_RUN, Block, Cell, Cells, Course, Page, Stop, has_digit
from strsp2.io.published.times import ESTIMATED
from strsp2.io.published.words import TIME_HEADINGS, meaning

# For speed, the columns are told apart by this many rows, and a list has no more than so many.
_SAMPLE, _MOST_COLUMNS = 600, 40
# The columns of train and station tell this share of the rows apart that the best pair does.
_NEARLY_ALL = 0.9
# A train's arrival and its departure are less than this apart, at most stations.
_USUAL_STOP = HOUR
# A list has this many rows at least, and a time a note of this many letters at most: "IC 7:15" is
# a train's name.
_FEWEST_ROWS, _LONGEST_NOTE = 3, 1
# The share of the rows that train and station tell apart at least, as a call may have three rows.
_LEAST_TOLD = 1 / 3
# The share of the rows that belong to trains with two stations or more.
_LEAST_OF_TRAINS = 0.75
# A number is a station's own, like its kilometre, if it comes again in more rows than this.
_ROWS_OF_A_FIGURE = 1.5
# From row to row, a count goes up by one, and the numbers of one direction's trains by two.
_COUNTS = ({1}, {2})


class _Columns(NamedTuple):
    """`onward` is the next station, in a list with a row for each run from one to the next."""

    train: int
    station: int
    times: tuple[int, ...]
    onward: int | None = None


def read_stop_list(page: Page) -> list[Block]:
    """One block, or none if the page is no such list."""
    rows = list(_timed_rows(page))
    if len(rows) < _FEWEST_ROWS or len(rows[0]) > _MOST_COLUMNS:
        return []
    first = max(cell.row for cell in rows[0])
    header = [c.said[1] or text for c, text in zip(rows[0], _header(page, first), strict=True)]
    columns = _columns(page, rows[:_SAMPLE], header)
    if columns is None:
        return []
    block = Block(page, "", [], is_headed=meaning(header[columns.times[0]]) in TIME_HEADINGS)
    rows = _only_calls(rows, columns, header, block)
    block.courses = list(_courses(rows, columns, header))
    block.station_cells = [row[columns.station] for row in rows]
    block.train_cells = [row[columns.train] for row in rows]
    for at, heading in enumerate(header):
        if at not in (columns.train, columns.station, *columns.times):
            stops = [Stop(row[columns.station].text, row[at]) for row in rows]
            _read_column(block, heading, stops, has_both_times=len(columns.times) > 1)
    cells = (row[at] for row in page.rows for at in columns.times if row[at].row >= first)
    block.unread = [cell for cell in cells if has_digit(cell.text) and not cell.times]
    known = {cell.text for cell in (*block.station_cells, *block.train_cells)}.union(header) - {""}
    for row in (row for row in page.rows if row[0].row > first and not any(c.times for c in row)):
        if known.isdisjoint(cell.text for cell in row):
            block.pass_over(cell for cell in row if cell.is_words)
    block.doubts = list(_doubts(block, [header[at] for at in columns.times]))
    return [block]


def _doubts(block: Block, headings: list[str]) -> Iterator[str]:
    """Where every call has two times, even the first, they may be a planned and an actual one."""
    are_full = all(len(c.stops) == 2 * len(c.stations) for c in block.courses)
    are_known = {"arrival", "departure"} & set(map(meaning, headings))
    if headings[1:] and all(headings) and are_full and not are_known:
        yield (
            f"of the columns {quoted(headings)}, the earlier time was taken as the arrival and the "
            "later as the departure. If they are two versions of one time, leave one column out."
        )


def _read_column(block: Block, heading: str, stops: list[Stop], has_both_times: bool) -> None:
    """What one of the other columns says of the stations. The length of a stop says nothing that
    an arrival and a departure do not."""
    why = ""
    if meaning(heading) in ("km", "tracks"):
        block.read_figures(meaning(heading), stops)
    elif not (has_both_times and meaning(heading) == "stop"):
        why = "each train's arrival and departure were taken from other columns"
    block.pass_over((stop.cell for stop in stops if not why or block.page.is_sure(stop.cell)), why)


def _are_names(page: Page, column: Cells) -> bool:
    """Whether most of its cells are neither times nor marks such as "arr" and "dep"."""
    filled = [cell for cell in column if cell.text]
    times = sum(page.is_sure(cell) and len(cell.times[0].note) <= _LONGEST_NOTE for cell in filled)
    marks = sum(meaning(cell.text) in ("arrival", "departure") for cell in filled)
    return times < len(filled) / 2 and marks <= len(filled) / 2


def _header(page: Page, first: int) -> list[str]:
    """The fullest row above the one with that number."""
    above = list(takewhile(lambda row: max(cell.row for cell in row) < first, page.rows))
    fullest = max(above[::-1], key=lambda row: len({c.text for c in row}), default=None)
    return [cell.text for cell in fullest] if fullest else [""] * len(page.rows[0])


def _timed_rows(page: Page) -> Iterator[Cells]:
    """A train's name may stand on a row of its own, and then goes down into the next."""
    alone: dict[int, Cell] = {}
    for row in page.rows:
        filled = {at: cell for at, cell in enumerate(row) if cell.text}
        if any(cell.times for cell in row) and len(filled) > 1:
            yield [c if c.text else alone.get(at, c) for at, c in enumerate(row)] if alone else row
            alone = {}
        else:
            alone = filled if len(filled) == 1 else {}


def _columns(page: Page, rows: list[Cells], header: list[str]) -> _Columns | None:
    """The train and the station are a pair of columns that tells nearly all rows apart. Of those,
    they are the one whose trains run most like trains."""
    columns = list(zip(*rows, strict=True))
    said = [meaning(heading) for heading in header]
    labels = [at for at, col in enumerate(columns) if said[at] != "km" and _are_names(page, col)]
    words = [at for at in labels if sum(cell.is_words for cell in columns[at]) > len(rows) / 2]
    codes = [at for at in labels if all(cell.text.isdecimal() for cell in columns[at])]
    trains = [at for at, heading in enumerate(header) if heading == "train-name"] or labels
    places = [at for at, heading in enumerate(header) if heading == "station-name"]
    named, found = set[tuple[int, int]](), []
    for stations in [places] if places else (words, codes if page.style == "colon" else []):
        pairs = {(t, s): _rows_told(rows, t, s) for s in stations for t in trains if t != s}
        headed = [s for s in stations if said[s] == "station"] or stations
        named |= {(t, s) for (t, s), n in pairs.items() if n and said[t] == "train" and s in headed}
        enough = max(_LEAST_TOLD * len(rows), _NEARLY_ALL * max(pairs.values(), default=0))
        for train, station in (pair for pair in pairs if pairs[pair] >= enough or pair in named):
            times = _time_columns(page, rows, train, station, header)
            candidate = _Columns(train, station, times, _onward(rows, train, station, words))
            if times and _is_believable(rows, candidate):
                found.append(candidate)
    return min(found, key=lambda c: (c[:2] not in named, _demerit(rows, c, header)), default=None)


def _demerit(rows: list[Cells], columns: _Columns, header: list[str]) -> tuple[float, ...]:
    """Between equals, a train with digits and a station's name rather than its code."""
    courses = list(_courses(rows, columns, header))
    runs = runs_in(courses).values()
    numbered = any(has_digit(row[columns.train].text) for row in rows)
    return (
        columns.onward is None,
        unlikeliness(courses) * (2 - regularity(runs)),
        not numbered,
        -len({row[columns.train].text for row in rows}),
        -sum(len(row[columns.station].text) for row in rows),
    )


def _by_train(rows: Sequence[Cells], train: int) -> dict[str, list[Cells]]:
    """A row with no train goes on with the one above. Wide digits are the same as narrow ones."""
    groups: dict[str, list[Cells]] = {}
    name, as_first_typed = "", dict[str, str]()
    for row in rows:
        typed = row[train].text
        name = as_first_typed.setdefault(normalize("NFKC", typed), typed) or name
        groups.setdefault(name, []).append(row)
    return groups


def _rows_told(rows: list[Cells], train: int, station: int) -> int:
    """How many rows are a call of their own, or its second half. A train needs two stations."""
    told = 0
    for group in _by_train(rows, train).values():
        names = [row[station].text for row in group if row[station].text]
        if len(set(names)) > 1:
            told += len(set(names)) + len({a for a, b in pairwise(names) if a == b})
    return told


def _time_columns(
    page: Page, rows: list[Cells], train: int, station: int, header: list[str]
) -> tuple[int, ...]:
    """The column whose times run on along each train, and one that keeps close to it.

    That one may be nearly empty. It is not another departure, as a working time beside the public
    one is.
    """
    groups = list(_by_train(rows, train).values())
    paces, filled = {}, {}
    for at, heading in enumerate(header):
        cells = [row[at] for row in rows if row[at].times]
        timed = [[row[at] for row in group if row[at].times] for group in groups]
        steps = [first.until(second) for cells in timed for first, second in pairwise(cells)]
        is_time = any(cell.times[0].style != "short" and cell.seconds > HOUR for cell in cells)
        is_time |= bool(cells) and meaning(heading) in ("arrival", "departure")
        changes = any(steps) or len(steps) < len(groups) / 2
        is_other = at in (train, station) or meaning(heading) in ("km", "stop", "train")
        if is_time and changes and not (is_other or _is_no_time(page, rows, at, station)):
            paces[at] = median(map(abs, steps or [0])) or LONGEST_RUN
            filled[at] = len(cells)
    full = [at for at in paces if filled[at] >= max(filled.values()) / 2]
    if not full:
        return ()
    main = min(full, key=lambda at: (not any(page.is_sure(row[at]) for row in rows), paces[at]))
    sides = {at: meaning(header[at]) for at in paces}
    named = [[at for at in paces if sides[at] == side] for side in ("arrival", "departure")]
    close = [at for at in paces if at == main or _keeps_close(rows, main, at)]
    if all(named):
        return tuple(sorted(min(each, key=lambda at: at not in close) for each in named))
    first = next(at for at in close if at in full)
    return first, *[at for at in close if at != first and not sides[at] == sides[first] != ""][:1]


def _is_no_time(page: Page, rows: list[Cells], at: int, station: int) -> bool:
    """Plain numbers that count the rows, or are the same for every train at a station."""
    values = [(row[station].text, row[at].text) for row in rows if row[at].times]
    if any(page.is_sure(row[at]) and ":" in row[at].text for row in rows):
        return False
    numbers = [int(text) for _, text in values if text.isdecimal()]
    counts = len(numbers) == len(rows) and {b - a for a, b in pairwise(numbers)} in _COUNTS
    return counts or len(values) / _ROWS_OF_A_FIGURE > len(dict(values)) == len(set(values))


def _keeps_close(rows: list[Cells], main: int, at: int) -> bool:
    """In the same row or, where that has no other time, in the rows next to it."""
    beside = [abs(row[main].until(row[at])) for row in rows if row[main].times and row[at].times]
    around = [
        min(abs(other[main].until(row[at])) for other in near)
        for down, row in enumerate(rows)
        if row[at].times
        and (near := [r for r in rows[max(0, down - 1) : down + 2] if r[main].times])
    ]
    return bool(around) and median(beside or around) < _USUAL_STOP


def _onward(rows: list[Cells], train: int, station: int, words: list[int]) -> int | None:
    pairs = [pair for group in _by_train(rows, train).values() for pair in pairwise(group)]
    for at in words:
        chained = sum(a[at].text == b[station].text != a[station].text for a, b in pairs)
        if chained > _NEARLY_ALL * len(pairs) and len({row[station].text for row in rows}) > 2:
            return at
    return None


def _is_believable(rows: list[Cells], columns: _Columns) -> bool:
    """Most trains call at two stations or more, and nearly all the rows are theirs."""
    groups = _by_train(rows, columns.train)
    trains = [
        group
        for name, group in groups.items()
        if any(map(str.isalnum, name)) and len({row[columns.station].text for row in group}) > 1
    ]
    return len(trains) > len(groups) / 2 and sum(map(len, trains)) >= _LEAST_OF_TRAINS * len(rows)


def _only_calls(
    rows: list[Cells], columns: _Columns, header: list[str], block: Block
) -> list[Cells]:
    """Without the rows for engines, crews and the like, if a column tells them from the calls.

    It does if one of its values has every station of every train, and the rows of the others make
    the trains come back to their stations without being journeys of their own.
    """
    groups = list(_by_train(rows, columns.train).values())

    def stations(group: list[Cells], at: int, kinds: set[str]) -> list[str]:
        return [row[columns.station].text for row in group if row[at].text in kinds]

    for at in sorted(set(range(len(header))) - {columns.train, columns.station, *columns.times}):
        counts = Counter(row[at].text for row in rows)
        main, kinds = counts.most_common(1)[0][0], set(counts)
        if not 1 < len(kinds) <= len(rows) / len(groups) or counts[main] < 2 * len(groups):
            continue
        is_whole = all({*stations(g, at, {main}), ""} >= {*stations(g, at, kinds)} for g in groups)
        others = [
            (len({*stations(g, at, {kind})}), len({*stations(g, at, {main})}))
            for g in groups
            for kind in kinds - {main}
        ]
        are_few = all(own < max(2, calls / 2 + 1) for own, calls in others)
        returns = [sum(_comes_back(stations(g, at, k)) for g in groups) for k in ({main}, kinds)]
        if is_whole and are_few and returns[0] < returns[1]:
            column = f'"{header[at]}"' if header[at] else "their kind"
            why = f'only the rows that have "{main}" as {column} are calls'
            block.pass_over((c for r in rows if r[at].text != main for c in r if c.times), why)
            return [row for row in rows if row[at].text == main]
    return rows


def _comes_back(stations: list[str]) -> bool:
    """Whether a station has rows that are not together, or more than two."""
    runs = [len(list(run)) for name, run in groupby(stations) if name]
    return len(runs) > len(set(stations) - {""}) or max(runs, default=0) > 2


def _courses(rows: Sequence[Cells], columns: _Columns, header: list[str]) -> Iterator[Course]:
    estimated = [at for at, text in enumerate(header) if meaning(text) == "estimated"]
    trains = {
        name: list(_calls(group, columns, estimated))
        for name, group in _by_train(rows, columns.train).items()
    }
    for name, calls in journeys(trains):
        stops = [Stop(call.station, cell) for call in calls for cell in call.cells if cell.times]
        yield Course(name, stops, _remarks([call.row for call in calls], columns, header))


def _calls(rows: list[Cells], columns: _Columns, estimated: list[int]) -> Iterator[ListedCall]:
    station = ""
    for row in rows:
        station = row[columns.station].text or station
        cells = [row[at] for at in columns.times]
        if any(parse_flag(row[at].text) for at in estimated):
            times = (tuple(t._replace(note=ESTIMATED) for t in cell.times) for cell in cells)
            cells = [cell._replace(times=own) for cell, own in zip(cells, times, strict=True)]
        if columns.onward is not None and cells[1:] and all(cell.times for cell in cells):
            leaves, arrives = cells if cells[0].until(cells[1]) >= 0 else cells[::-1]
            yield ListedCall(station, (leaves,), row)
            yield ListedCall(row[columns.onward].text, (arrives,), row)
        elif station and any(cell.times for cell in cells):
            yield ListedCall(station, tuple(cells), row)


def _remarks(rows: list[Cells], columns: _Columns, header: list[str]) -> dict[str, str]:
    """What all the rows of a journey agree on."""
    remarks = {}
    for at, heading in enumerate(header):
        texts = {row[at].text for row in rows} - {""}
        own = at in (columns.train, columns.station, columns.onward, *columns.times)
        if len(texts) == 1 and rows[0][at].text and not own and meaning(heading) != "estimated":
            remarks[heading or f"Column {at + 1}"] = texts.pop()
    return remarks
