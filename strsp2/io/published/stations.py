"""Which of the names in the tables are one station, and which are two stations of one name."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, groupby, pairwise
from statistics import mean

from strsp2.base.fields import unused_name
from strsp2.io.cells.clocks import clock_step
from strsp2.io.cells.field import plain
from strsp2.io.listing import quoted, spelling
from strsp2.io.published.page import Block, Stop, has_digit
from strsp2.io.published.words import meaning

# Letters, with the vowel signs of the scripts of India and Thailand.
_MARK = r"(?P<mark>(?:[^\W\d_]|[\u0900-\u0eff]){1,12})"
# A mark is a word before or after the name, or in a script without spaces its last sign or two.
_SPLITS = [
    re.compile(rf"(?P<stem>.+?)[\s_,/:・-]+{_MARK}[.:]?"),
    re.compile(rf"(?P<stem>.+?)\s*[(（\[]{_MARK}\.?[)）\]]"),
    re.compile(rf"{_MARK}[.:]?[\s_]+(?P<stem>.+)"),
    re.compile(r"(?P<stem>.*?[^\W_])(?P<mark>[\u0e00-\u0e7f\u3040-\ud7af])"),
    re.compile(r"(?P<stem>.*?[^\W_])(?P<mark>[\u0e00-\u0e7f\u3041-\u30fa\u30fc-\ud7af]{2})"),
]


def settle_names(blocks: Sequence[Block]) -> list[str]:
    """Give each station one name, and no two the same, in place. Returns notices."""
    # Accents only tell two stations apart if one table has both.
    counts = (Counter(map(plain, set(map(spelling, _names(block))))) for block in blocks)
    apart, known = {"", *(key for c in counts for key in c if c[key] > 1)}, dict[str, str]()
    _rename(blocks, lambda n: known.setdefault(spelling(n) if plain(n) in apart else plain(n), n))
    stems = _Marks(blocks).stems()
    scattered = [block for block in blocks if _has_marks_apart(block, stems)]
    _rename(blocks, lambda name: stems.get(name, name))
    for block in scattered:
        _order_by_time(block)
    notices = []
    if stems:
        examples = ", ".join(f'"{name}" as "{stem}"' for name, stem in list(stems.items())[:2])
        notices.append(f"Marks of arrival and departure were taken off names, reading {examples}.")
    return notices + _part_namesakes(blocks)


def sequences(block: Block) -> list[list[str]]:
    """The orders of stations that a block gives: that of its rows, or else of each train."""
    listed = [block.stations] if block.stations else []
    names = listed or [[stop.station for stop in course.stops] for course in block.courses]
    return [[name for name, _ in groupby(each)] for each in names]


def _has_marks_apart(block: Block, stems: dict[str, str]) -> bool:
    """Whether "Mill arr" and "Mill dep" each come once, with other stations between them."""
    labels = [name for name, _ in groupby(block.stations)]
    stations = [name for name, _ in groupby(stems.get(label, label) for label in labels)]
    return len(set(labels)) == len(labels) and len(set(stations)) < len(stations)


def _order_by_time(block: Block) -> None:
    """The table has no order of stations then, and only its trains give one."""
    block.stations = []
    for course in block.courses:
        times: dict[str, list[int]] = {}
        for stop in course.stops:
            times.setdefault(stop.station, []).append(course.stops[0].cell.until(stop.cell))
        order = sorted((sorted(own), name) for name, own in times.items())
        course.stops = [stop for _, name in order for stop in course.stops if stop.station == name]


def _names(block: Block) -> list[str]:
    return list(dict.fromkeys(name for sequence in sequences(block) for name in sequence))


def _rename(blocks: Sequence[Block], new: Callable[[str], str]) -> None:
    for block in blocks:
        names = {name: new(name) for name in _names(block)}
        block.stations = [names[name] for name in block.stations]
        block.kilometres = {names[n]: km for n, km in block.kilometres.items() if n in names}
        block.tracks = {names[n]: tracks for n, tracks in block.tracks.items() if n in names}
        for course in block.courses:
            course.stops = [stop._replace(station=names[stop.station]) for stop in course.stops]


class _Marks:
    """Finds "Mill arr" and "Mill dep" to be one station, but not "Mill East" and "Mill West"."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.tables = [_names(block) for block in blocks]
        self.neighbours = {
            frozenset(pair) for b in blocks for names in sequences(b) for pair in pairwise(names)
        }
        self.courses = [
            {stop.station: stop.cell.seconds for stop in course.stops}
            for block in blocks
            for course in block.courses
        ]
        self.marked: dict[str, dict[str, str]] = defaultdict(dict)  # By stem and name, the mark.
        for name in dict.fromkeys(name for block in blocks for name in _names(block)):
            self.marked[name][name] = ""
            for match in filter(None, (split.fullmatch(name) for split in _SPLITS)):
                self.marked[match["stem"]][name] = match["mark"]
        self.uses = Counter(mark for names in self.marked.values() for mark in names.values())
        # In "Mill arr", it is not "arr" that is the station: that word goes with too many others.
        self.marked = {stem: own for stem, own in self.marked.items() if not self._is_mark(stem)}

    def _is_mark(self, stem: str) -> bool:
        marks = list(filter(None, self.marked[stem].values()))
        if stem.islower() and not any(map(str.islower, marks)):
            return True
        return len(marks) > 2 and len(marks) > max(self.uses[mark] for mark in marks)

    def stems(self) -> dict[str, str]:
        """For each name with a mark, the station. A mark found at one station counts at others,
        as do known words for arrival and departure if there are both."""
        stems: dict[str, str] = {}
        for stem in sorted(self.marked, key=len, reverse=True):
            for pair in combinations(self.marked[stem], 2):
                if not all(name in stems for name in pair) and self._are_one(stem, *pair):
                    stems |= {name: stem for name in pair if name != stem}
        marks = {self.marked[stem][name] for name, stem in stems.items()}
        known = {mark for mark in self.uses if meaning(mark) in ("arrival", "departure")}
        marks |= known if len(set(map(meaning, known))) > 1 else set()
        for stem, names in self.marked.items():
            for name, mark in names.items():
                if mark and mark in marks:
                    stems.setdefault(name, stem)
        return stems

    def _are_one(self, stem: str, first: str, second: str) -> bool:
        marks = [mark for mark in (self.marked[stem][first], self.marked[stem][second]) if mark]
        look_like_marks = all(mark.islower() or self.uses[mark] > 1 for mark in marks)
        if not any(first in names and second in names for names in self.tables):
            return look_like_marks or len(marks) == 1
        if set(map(meaning, marks)) == {"arrival", "departure"}:
            return True
        if frozenset((first, second)) not in self.neighbours or has_digit("".join(marks)):
            return False
        # An arrival comes first whichever way a train runs. Of two stations, either may.
        both = [times for times in self.courses if first in times and second in times]
        steps = [clock_step(times[first], times[second]) for times in both]
        if min(steps, default=0) < 0 < max(steps, default=0):
            return False
        if len(marks) == 1 or not both:
            return look_like_marks and all(mark.islower() for mark in marks)
        if look_like_marks or len("".join(marks)) == 2:
            return True
        moving = [times for times, each in zip(both, steps, strict=True) if each]
        return _run_both_ways(moving, {first, second})


def _run_both_ways(courses: list[dict[str, int]], station: set[str]) -> bool:
    """Whether one of them is at some other station before this one, and another after it."""
    sides = {
        (other, clock_step(times[min(station)], time) > 0)
        for times in courses
        for other, time in times.items()
        if other not in station and all(time != times[name] for name in station)
    }
    return len(sides) > len(dict(sides))


def _part_namesakes(blocks: Sequence[Block]) -> list[str]:
    """Number the stations that share a name, as they come in the longest table or journey."""
    longest = max((names for block in blocks for names in sequences(block)), key=len, default=[])
    shared = [name for name, count in Counter(longest).items() if count > 1]
    if not shared:
        return []
    line: list[str] = []
    for name in longest:
        line.append(unused_name(name, {*line, *longest} if name in line else line))
    for block in blocks:
        rows = list(_told_apart(block.stations, longest, line))
        block.kilometres = {n: km for n, km in block.kilometres.items() if n not in shared}
        for course in block.courses:
            names = [stop.station for stop in course.stops]
            if block.stations:
                names = [rows[stop.place] for stop in course.stops]
            else:
                names = list(_told_apart(names, longest, line))
            course.stops = list(map(Stop, names, (stop.cell for stop in course.stops)))
        block.stations = rows
    return [f"More than one station is named {quoted(shared)}, so the later ones were numbered."]


def _told_apart(names: list[str], longest: list[str], line: list[str]) -> Iterator[str]:
    """Each name as the one of its namesakes that lies nearest to the stations on either side."""
    places = {name: at for at, name in enumerate(longest) if longest.count(name) == 1}
    for at, name in enumerate(names):
        if longest.count(name) < 2:
            yield name
            continue
        sides = names[at::-1], names[at:]
        around = [next((places[n] for n in side if n in places), None) for side in sides]
        middle = mean([place for place in around if place is not None] or [0])
        namesakes = (place for place, other in enumerate(longest) if other == name)
        yield line[min(namesakes, key=lambda place: abs(place - middle))]
