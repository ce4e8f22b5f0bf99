"""OuDia (.oud) and OuDiaSecond (.oud2).

A line of the file is `Key=value`, or `Name.` to open a block, or `.` to close one. The block
`Rosen` holds the stations (`Eki`), the train types (`Ressyasyubetsu`) and a timetable (`Dia`) for
each kind of day. Its trains (`Ressya`) run down (`Kudari`), in the order of the stations, or up
(`Nobori`).
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text
from strsp2.io.cells.clocks import HALF_DAY, NIGHT_ENDS, clock_step, digits_as_clock, next_at
from strsp2.io.editors.network import station_names, way_between
from strsp2.io.editors.runs import SAVE_AGAIN, Handover, Runs, Stop, check_count, turnarounds
from strsp2.io.files.decoding import decode, is_mostly_utf8
from strsp2.io.files.sources import Upload, load, refuse
from strsp2.io.listing import Listing, Working, distinct

# A timetable of this name holds patterns of running times, and is no day.
_RUNNING_TIMES = "基準運転時分"
_STOPS, _PASSES = "1", "2"
# As 1;632/633$0: the mark, the arrival, the departure and the track.
ITEM = re.compile(r"([0-3]?)(?:;(?:(\d*)/)?(\d*))?(?:\$(\d*))?", re.ASCII)
# An operation by which a train's set comes from, or goes on to, another train, and when.
_HANDOVER = re.compile(r"5(?:/(\d*).*)?", re.ASCII)
# A shunt: the other track, when the set leaves the one, and when it reaches the other.
_SHUNT = re.compile(r"0/(\d+)\$(\d*)/?(\d*).*", re.ASCII)
# What OuDiaSecond gives a new station.
_DEFAULT_TRACKS = 2
_MOST_DEPTH = 20


@dataclass
class Block:
    """It stands on the lines from `first` to `last`, and `lines` has that of each of `values`."""

    first: int = 0
    last: int = 0
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    blocks: dict[str, list["Block"]] = field(default_factory=dict)

    def all(self, name: str, *inside: str) -> list["Block"]:
        found = self.blocks.get(name, [])
        return [each for block in found for each in block.all(*inside)] if inside else found

    def text(self, key: str) -> str:
        return tidy_text(re.sub(r"(.?)\\(.?)", _unescaped, self.values.get(key, "")))


class Item(NamedTuple):
    """What a train does at one row of the stations. Unless it `runs` there, it has no times."""

    stop: Stop
    runs: bool
    track: str


class _Train(NamedTuple):
    block: Block
    items: list[Item]
    day_begins: int

    @property
    def number(self) -> int:
        return self.block.lines["EkiJikoku"]


def read_oudia(file: Upload, encoding: str | None = None, ends: Sequence[str] = ()) -> Listing:
    file = load(file)
    text, _, notice = decode(file, encoding or (None if is_mostly_utf8(file.data) else "cp932"))
    check_count(file.name, text.count("Ressya."))
    (route, *_) = parse(file.name, text).all("Rosen") or [Block()]
    rows = _rows(file.name, route.all("Eki"))
    days = _days(file.name, route, rows)
    stations = way_between(_lines(rows, [t for trains in days.values() for t in trains]), ends)
    runs, types = Runs(file.name, stations), route.all("Ressyasyubetsu")
    type_names = {str(at): kind.text("Syubetsumei") for at, kind in enumerate(types)}
    on_line, workings = set(stations), list[Working]()
    for day, trains in days.items():
        runs_on, handovers = (day,) if len(days) > 1 else (), list[Handover]()
        for train in trains:
            block = train.block
            name = block.text("Ressyabangou") or block.text("Ressyamei") + block.text("Gousuu")
            if block.text("Canceled") == "1":
                runs.leave_out(name, "that are cancelled", runs_on)
                continue
            # A station of the line at which it does not run is one that it goes round.
            stops = [
                item.stop if item.runs else Stop("", item.stop.row)
                for item in train.items
                if item.runs or item.stop.station in on_line
            ]
            kind = type_names.get(block.text("Syubetsu"), "")
            runs.add(train.number, name, stops, train.day_begins, kind, runs_on)
            handovers += _handovers(file.name, train)
        workings += [Working(a.train, b.train, runs_on) for a, b in turnarounds(handovers)]
    return runs.listing(
        [notice],
        workings,
        rows,
        tracks=_tracks(route, rows, stations),
        colours=_colours(types),
        days=tuple(days) if len(days) > 1 else (),
        rows={name: tuple(at for at, row in enumerate(rows) if row == name) for name in stations},
    )


def _rows(file: str, stations: list[Block]) -> list[str]:
    """The name of each. Where a branch or a ring joins, a row repeats another, by name or place."""
    names = station_names(file, [station.text("Ekimei") for station in stations], unique=False)
    by_place = {str(at): name for at, name in enumerate(names)}
    return [
        by_place.get(station.text("BrunchCoreEkiIndex") or station.text("LoopOriginEkiIndex"), name)
        for station, name in zip(stations, names, strict=True)
    ]


def parse(file: str, text: str) -> Block:
    open_blocks = [Block()]
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        key, is_value, value = line.strip().partition("=")
        if is_value:
            open_blocks[-1].values[key], open_blocks[-1].lines[key] = value, number
        elif key == "." and open_blocks[1:]:
            open_blocks.pop().last = number
        elif key == "." or len(open_blocks) > _MOST_DEPTH:
            raise refuse(file, f"is damaged at line {number:,}. {SAVE_AGAIN}")
        elif key.endswith("."):
            open_blocks[-1].blocks.setdefault(key[:-1], []).append(block := Block(number))
            open_blocks.append(block)
    if open_blocks[1:]:
        raise refuse(file, f"is cut off before its end. {SAVE_AGAIN}")
    return open_blocks[0]


def _unescaped(match: re.Match[str]) -> str:
    """OuDia escapes byte by byte, so it adds a backslash after a character that ends like one."""
    before, after = match.groups()
    if not before.isascii() and before.encode("cp932", "ignore").endswith(b"\\"):
        return before + after
    return before + (" " if after == "n" else after)


def _days(file: str, route: Block, rows: Sequence[str]) -> dict[str, list[_Train]]:
    """The trains of each timetable that has any, by its name."""
    day_begins = _time(file, route, "KitenJikoku", route.text("KitenJikoku")) or 0
    dias = [dia for dia in route.all("Dia") if dia.text("DiaName") != _RUNNING_TIMES]
    if len(dias) > limits.MAX_DAYS:
        raise refuse(file, f"is over the limit of {limits.MAX_DAYS} timetables. Remove some.")
    days = []
    for dia in dias:
        trains = [
            *_trains(file, dia.all("Kudari", "Ressya"), rows, day_begins),
            *_trains(file, dia.all("Nobori", "Ressya"), rows[::-1], day_begins),
        ]
        if trains:
            days.append((dia.text("DiaName") or "Timetable", trains))
    names = distinct(name for name, _ in days)
    return {name: trains for name, (_, trains) in zip(names, days, strict=True)}


def _trains(
    file: str, blocks: list[Block], rows: Sequence[str], day_begins: int
) -> Iterator[_Train]:
    """Those of one direction, whose `rows` are in their order of travel. Spacers are skipped."""
    latest = 0
    for block in (block for block in blocks if block.text("EkiJikoku").strip(",")):
        items = block.text("EkiJikoku").split(",")
        if any(items[len(rows) :]):
            raise _unreadable(file, block, "EkiJikoku", items[-1], "is beyond the last station")
        found = [
            read_item(file, block, at, rows[at], text) for at, text in enumerate(items[: len(rows)])
        ]
        start = next((i.stop.departure for i in found if i.stop.departure is not None), 0)
        begins = max(day_begins, latest - HALF_DAY) if start < NIGHT_ENDS else day_begins
        latest = next_at(start, begins) if start < NIGHT_ENDS else start
        yield _Train(block, found, begins)


def read_item(file: str, train: Block, row: int, station: str, text: str) -> Item:
    match = ITEM.fullmatch(text)
    if match is None:
        raise _unreadable(file, train, "EkiJikoku", text, f'is not a time at "{station}"')
    mark, arrival, departure, track = match.groups("")
    if mark not in (_STOPS, _PASSES):
        return Item(Stop(station, row), False, track)
    arrives, leaves = (_time(file, train, "EkiJikoku", time) for time in (arrival, departure))
    return Item(Stop(station, row, arrives, leaves, mark == _STOPS), True, track)


def _time(file: str, block: Block, key: str, text: str) -> int | None:
    clock = digits_as_clock(text)
    if text and clock is None:
        raise _unreadable(file, block, key, text, "is not a time")
    return int(clock.seconds) if clock else None


def _unreadable(file: str, block: Block, key: str, value: str, why: str) -> InputError:
    return InputError(Fault(f"this {why}. {SAVE_AGAIN}", file, block.lines[key], key, value))


def _lines(rows: list[str], trains: list[_Train]) -> list[list[str]]:
    """The main line, and then each unbroken run of rows.

    A junction stands twice among the rows, and the branch before, between or after the two. Of
    those three lines, the main one is that which trains run along from end to end, and most.
    """
    traffic: Counter[frozenset[str]] = Counter()
    for train in trains:
        way = (name for name, _ in groupby(item.stop.station for item in train.items if item.runs))
        traffic.update(map(frozenset, pairwise(way)))

    def merit(line: list[str]) -> tuple[int, int]:
        counts = [traffic[frozenset(pair)] for pair in pairwise(line)]
        return -counts.count(0), sum(counts)

    rows = [name for name, _ in groupby(rows)]
    repeated = {name for name, count in Counter(rows).items() if count > 1}
    parts = [rows[:1]]
    for pair in pairwise(rows):
        is_joined = traffic[frozenset(pair)] or repeated.isdisjoint(pair)
        if not is_joined or pair[1] in parts[-1]:
            parts.append([pair[0]] if is_joined else [])
        parts[-1].append(pair[1])
    while junction := next((name for name, count in Counter(rows).items() if count > 1), None):
        first = rows.index(junction)
        second = rows.index(junction, first + 1)
        rows = max(rows[:first] + rows[second:], rows[:second], rows[first + 1 :], key=merit)
    return [rows, *parts]


def _handovers(file: str, train: _Train) -> Iterator[Handover]:
    """OuDiaSecond names no next train: it is the one that takes a set from the same track next.

    Operation0B lists what happens before the train's station 0, and 0A what after. A handover is
    first or last in its list, and takes place where the shunts begin or end.
    """
    timed = [item for item in train.items if item.stop.times]
    for key, value in train.block.values.items():
        if not (timed and re.fullmatch(r"Operation\d+[AB]", key)):
            continue
        leaves = key.endswith("B")
        *others, outermost = value.split(",")[:: -1 if leaves else 1]
        if handover := _HANDOVER.fullmatch(outermost):
            stop, _, track = timed[0] if leaves else timed[-1]
            time = next_at(stop.times[-1] if leaves else stop.times[0], train.day_begins)
            when = ""
            for shunt in filter(None, map(_SHUNT.fullmatch, others)):
                track, when = shunt[1], shunt[2] if leaves else shunt[3] or shunt[2]
            if (stated := _time(file, train.block, key, handover[1] or when)) is not None:
                time += clock_step(time, stated)
            yield Handover(stop.station, track, time, leaves, train.number)


def _tracks(route: Block, rows: list[str], stations: Sequence[str]) -> dict[str, int]:
    """The default count says nothing, unless a station on the way has been given another."""
    counts = [len(station.all("EkiTrack2Cont", "EkiTrack2")) for station in route.all("Eki")]
    stated = {name: count for name, count in sorted(zip(rows, counts, strict=True)) if count}
    are_set = any(stated.get(name, _DEFAULT_TRACKS) != _DEFAULT_TRACKS for name in stations[1:-1])
    return {
        name: min(stated[name], limits.MAX_TRACKS)
        for name in stations
        if name in stated and (are_set or stated[name] != _DEFAULT_TRACKS)
    }


def _colours(types: list[Block]) -> dict[str, str]:
    """They are written as 00BBGGRR. Black is the default, which nobody has chosen."""
    colours = {}
    for kind in types:
        match = re.fullmatch(r"00(..)(..)(..)", kind.text("DiagramSenColor").lower())
        if match and re.fullmatch("[0-9a-f]+", match[0]) and int(match[0], 16):
            colours[kind.text("Syubetsumei")] = f"#{match[3]}{match[2]}{match[1]}"
    return colours
