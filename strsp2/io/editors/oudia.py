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

from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text, unused_name
from strsp2.io.cells.clocks import HALF_DAY, NIGHT_ENDS, digits_as_clock, next_at
from strsp2.io.editors.runs import SAVE_AGAIN, Runs, Stop, sets_by_links, station_names
from strsp2.io.files.decoding import decode, is_mostly_utf8
from strsp2.io.files.sources import Upload, load, refuse
from strsp2.io.listing import Listing, quoted

# A timetable of this name holds patterns of running times, and is no day.
_RUNNING_TIMES = "基準運転時分"
_STOPS, _PASSES = "1", "2"
# As 1;632/633$0: the mark, the arrival, the departure and the track.
_ITEM = re.compile(r"([0-3]?)(?:;(?:(\d*)/)?(\d*))?(?:\$(\d*))?", re.ASCII)
# The kind of operation by which a train's set comes from, or goes on to, another train.
_JOINS = "5"
_MOST_DEPTH = 20


@dataclass
class _Block:
    """`lines` has the number of the line on which each of its `values` stands."""

    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    blocks: dict[str, list["_Block"]] = field(default_factory=dict)

    def all(self, name: str, *inside: str) -> list["_Block"]:
        found = self.blocks.get(name, [])
        return [each for block in found for each in block.all(*inside)] if inside else found

    def text(self, key: str) -> str:
        return tidy_text(re.sub(r"(.?)\\(.?)", _unescaped, self.values.get(key, "")))


class _Item(NamedTuple):
    """What a train does at one row of the stations. Unless it `runs` there, it has no times."""

    stop: Stop
    runs: bool
    track: str


class _Train(NamedTuple):
    block: _Block
    items: list[_Item]
    day_begins: int


class _Handover(NamedTuple):
    """A set that a train brings to a track, or that it takes from there if it `leaves`."""

    station: str
    track: str
    time: int
    leaves: bool
    train: int


def read_oudia(file: Upload, encoding: str | None = None) -> Listing:
    file = load(file)
    text, _, notice = decode(file, encoding or (None if is_mostly_utf8(file.data) else "cp932"))
    (route, *_) = _parse(file.name, text).all("Rosen") or [_Block()]
    names = [station.text("Ekimei") for station in route.all("Eki")]
    rows = station_names(file.name, names, unique=False)
    days = _days(file.name, route, rows)
    stations = _main_line(rows, [train for trains in days.values() for train in trains])
    runs, types = Runs(file.name, stations), route.all("Ressyasyubetsu")
    type_names = {str(at): kind.text("Syubetsumei") for at, kind in enumerate(types)}
    on_line = set(stations)
    for day, trains in days.items():
        sets = sets_by_links(_turnarounds(trains))
        for at, (block, items, day_begins) in enumerate(trains):
            name = block.text("Ressyabangou") or block.text("Ressyamei") + block.text("Gousuu")
            if block.text("Canceled") == "1":
                runs.leave_out(name, "that are cancelled")
                continue
            # A station of the line at which it does not run is one that it goes round.
            stops = [
                i.stop if i.runs else Stop("") for i in items if i.runs or i.stop.station in on_line
            ]
            known = {"type": type_names.get(block.text("Syubetsu"), ""), "set": sets.get(at, "")}
            runs.add(name, stops, day_begins, **known, days=(day,) if len(days) > 1 else ())
    branch = [name for name in dict.fromkeys(rows) if name not in on_line]
    return runs.listing(
        [notice, f"Left out a branch: {quoted(branch)}." if branch else None],
        tracks=_tracks(route, rows, stations),
        colours=_colours(types),
        days=tuple(days) if len(days) > 1 else (),
    )


def _parse(file: str, text: str) -> _Block:
    open_blocks = [_Block()]
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        key, is_value, value = line.strip().partition("=")
        if is_value:
            open_blocks[-1].values[key], open_blocks[-1].lines[key] = value, number
        elif key == "." and open_blocks[1:]:
            open_blocks.pop()
        elif key == "." or len(open_blocks) > _MOST_DEPTH:
            raise refuse(file, f"is damaged at line {number:,}. {SAVE_AGAIN}")
        elif key.endswith("."):
            open_blocks[-1].blocks.setdefault(key[:-1], []).append(block := _Block())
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


def _days(file: str, route: _Block, rows: Sequence[str]) -> dict[str, list[_Train]]:
    """The trains of each timetable that has any, by its name."""
    day_begins = _time(file, route, "KitenJikoku", route.text("KitenJikoku")) or 0
    days: dict[str, list[_Train]] = {}
    for dia in (dia for dia in route.all("Dia") if dia.text("DiaName") != _RUNNING_TIMES):
        trains = [
            *_trains(file, dia.all("Kudari", "Ressya"), rows, day_begins),
            *_trains(file, dia.all("Nobori", "Ressya"), rows[::-1], day_begins),
        ]
        if trains:
            days[unused_name(dia.text("DiaName") or "Timetable", days)] = trains
    return days


def _trains(
    file: str, blocks: list[_Block], rows: Sequence[str], day_begins: int
) -> Iterator[_Train]:
    """Those of one direction, whose `rows` are in their order of travel. Spacers are skipped."""
    latest = 0
    for block in (block for block in blocks if block.text("EkiJikoku").strip(",")):
        items = block.text("EkiJikoku").split(",")
        if any(items[len(rows) :]):
            raise _unreadable(file, block, "EkiJikoku", items[-1], "is beyond the last station")
        found = [_item(file, block, *pair) for pair in zip(rows, items, strict=False)]
        start = next((i.stop.departure for i in found if i.stop.departure is not None), 0)
        begins = max(day_begins, latest - HALF_DAY) if start < NIGHT_ENDS else day_begins
        latest = next_at(start, begins) if start < NIGHT_ENDS else start
        yield _Train(block, found, begins)


def _item(file: str, train: _Block, station: str, text: str) -> _Item:
    match = _ITEM.fullmatch(text)
    if match is None:
        raise _unreadable(file, train, "EkiJikoku", text, f'is not a time at "{station}"')
    mark, arrival, departure, track = match.groups("")
    if mark not in (_STOPS, _PASSES):
        return _Item(Stop(station), False, track)
    arrives, leaves = (_time(file, train, "EkiJikoku", time) for time in (arrival, departure))
    return _Item(Stop(station, arrives, leaves, mark == _STOPS), True, track)


def _time(file: str, block: _Block, key: str, text: str) -> int | None:
    clock = digits_as_clock(text)
    if text and clock is None:
        raise _unreadable(file, block, key, text, "is not a time")
    return int(clock.seconds) if clock else None


def _unreadable(file: str, block: _Block, key: str, value: str, why: str) -> InputError:
    return InputError(Fault(f"this {why}. {SAVE_AGAIN}", file, block.lines[key], key, value))


def _main_line(rows: list[str], trains: list[_Train]) -> list[str]:
    """A junction stands twice among the rows, and the branch before, between or after the two.

    Of those three lines, take the one that trains run along from end to end, and most of them.
    """
    traffic: Counter[frozenset[str]] = Counter()
    for train in trains:
        way = (name for name, _ in groupby(item.stop.station for item in train.items if item.runs))
        traffic.update(map(frozenset, pairwise(way)))

    def merit(line: list[str]) -> tuple[int, int]:
        counts = [traffic[frozenset(pair)] for pair in pairwise(line)]
        return -counts.count(0), sum(counts)

    rows = [name for name, _ in groupby(rows)]
    while junction := next((name for name, count in Counter(rows).items() if count > 1), None):
        first = rows.index(junction)
        second = rows.index(junction, first + 1)
        rows = max(rows[:first] + rows[second:], rows[:second], rows[first + 1 :], key=merit)
    return rows


def _turnarounds(trains: list[_Train]) -> Iterator[tuple[int, int]]:
    """OuDiaSecond names no next train: it is the one that leaves next from the same track."""
    handovers = sorted(each for at, train in enumerate(trains) for each in _handovers(at, train))
    for first, second in pairwise(handovers):
        is_same_track = (first.station, first.track) == (second.station, second.track)
        if is_same_track and second.leaves and not first.leaves:
            yield first.train, second.train


def _handovers(at: int, train: _Train) -> Iterator[_Handover]:
    """The key Operation0B holds what happens before the train's station 0, and 0A what after."""
    timed = [item for item in train.items if item.stop.times]
    for key, value in train.block.values.items():
        if timed and re.fullmatch(r"Operation\d+[AB]", key) and value.startswith(_JOINS):
            leaves = key.endswith("B")
            stop, _, track = timed[0] if leaves else timed[-1]
            time = next_at(stop.times[-1] if leaves else stop.times[0], train.day_begins)
            yield _Handover(stop.station, track, time, leaves, at)


def _tracks(route: _Block, rows: list[str], stations: list[str]) -> dict[str, int]:
    """OuDiaSecond gives a new station two tracks, so equal counts say nothing."""
    counts = [len(station.all("EkiTrack2Cont", "EkiTrack2")) for station in route.all("Eki")]
    stated = {name: count for name, count in sorted(zip(rows, counts, strict=True)) if count}
    inner = {name: stated[name] for name in stations[1:-1] if name in stated}
    return inner if len(set(inner.values())) > 1 else {}


def _colours(types: list[_Block]) -> dict[str, str]:
    """They are written as 00BBGGRR. Black is the default, which nobody has chosen."""
    colours = {}
    for kind in types:
        match = re.fullmatch(r"00(..)(..)(..)", kind.text("DiagramSenColor").lower())
        if match and re.fullmatch("[0-9a-f]+", match[0]) and int(match[0], 16):
            colours[kind.text("Syubetsumei")] = f"#{match[3]}{match[2]}{match[1]}"
    return colours
