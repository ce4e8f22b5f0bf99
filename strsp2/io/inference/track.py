"""The least track on which the trains can pass and follow each other as they are listed."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from strsp2.base import limits
from strsp2.base.fields import unused_name
from strsp2.io.inference.meetings import Encounters, Meeting, Place
from strsp2.io.inference.open_line import AGAIN, OFTEN, open_line, unrelated
from strsp2.io.inference.options import SIGNALS
from strsp2.io.inference.paths import MINUTE, Traffic
from strsp2.io.inference.running import split
from strsp2.io.inference.timing import TooClose, places_on, time_trains
from strsp2.io.listing import ListedTrain
from strsp2.railway.line import Line

# Two trains that would need more blocks than this between two stations are more likely mistimed.
_MOST_BLOCKS_FOR_ONE_PAIR = 5

Served = list[tuple[Meeting, Place]]


class Survey:
    """Lays the track of a line that has none yet. Each loop of the resulting `line` has two tracks.

    `loops` says which stations are known to be loops or not, and `double` the same of segments.
    `encounters` and `timing` are for the resulting line. `unlisted` names the loops that were
    added, and `guessed` those that another station could stand in for. `on_open_line` has the
    trains that show double track beyond a station, and `signalled` those that show signals between
    two. If it `lacks_room`, more signals would pass the limit of segments.
    """

    def __init__(
        self,
        trains: Sequence[ListedTrain],
        line: Line,
        loops: Mapping[str, bool],
        double: Mapping[int, bool],
        off: Collection[str],
    ) -> None:
        self._trains, self._off, self._stations = trains, off, set(line.points)
        self._may_be_loops = {name for name in line.points if loops.get(name, True)}
        self.unlisted: list[str] = []
        self.guessed: list[str] = []
        self.on_open_line: dict[str, set[str]] = {}
        self.signalled: dict[tuple[str, str], set[str]] = {}
        self.lacks_room = False
        self._take(line)
        self._add_loops({point for path in self.encounters.traffic.paths for point in path.route})
        self._add_loops({at for at, name in enumerate(line.points) if loops.get(name)})
        self._add_loops(set(filter(self._is_free, self.encounters.side_by_side)))
        self._lay_open_line(double)
        self._add_loops_for(filter(self._wants_a_loop, self.encounters.meetings))
        self.timing = time_trains(self.encounters, self.line)
        while self._add_loops_for(self.timing.unplaced) or self._add_signals():
            self.timing = time_trains(self.encounters, self.line)

    def _take(self, line: Line) -> None:
        """Go on with a line that has other points."""
        self.line = line
        self.encounters = Encounters(Traffic(self._trains, line, self._off))

    def _is_free(self, point: int) -> bool:
        """Whether it could be made a loop."""
        return self.line.points[point] in self._may_be_loops and not self.line.is_loop(point)

    def _add_loops(self, points: Collection[int]) -> None:
        *inside, last = self.line.segments
        segments = [
            replace(segment, station_tracks=2) if point in points else segment
            for point, segment in enumerate(inside, 1)
        ]
        self.line = replace(self.line, segments=[*segments, last])

    def _wants_a_loop(self, meeting: Meeting) -> bool:
        """Whether the track so far cannot serve it, or less naturally than a new loop would."""
        served = places_on(self.line, self.encounters, meeting)
        new = self._candidates(meeting)
        if any(_is_printed(meeting, place) for place in new):
            return all(place.detour for place in served)
        if any(self._is_natural(meeting, place) for place in new):
            return all(place.hurry > MINUTE for place in served)
        return not served

    def _candidates(self, meeting: Meeting) -> list[Place]:
        """The stations at which a new loop would explain it best."""
        places = [place for place in meeting.places if self._is_free(place.point)]
        printed = [place for place in places if _is_printed(meeting, place)]
        return printed or [place for place in places if self._is_natural(meeting, place)] or places

    def _is_natural(self, meeting: Meeting, place: Place) -> bool:
        """Whether one train has time to wait there for the other, and neither has to hurry."""
        return place.hurry <= MINUTE and self.encounters.stand(meeting, place.point) > MINUTE

    def _add_loops_for(self, meetings: Iterable[Meeting]) -> bool:
        """Few loops that serve them, by greedy set cover. Returns whether any were added."""
        left = {meeting: self._candidates(meeting) for meeting in meetings}
        chosen: set[int] = set()
        while True:
            serves: dict[int, Served] = {}
            for meeting, places in left.items():
                for place in places:
                    serves.setdefault(place.point, []).append((meeting, place))
            if not serves:
                self._add_loops(chosen)
                return bool(chosen)
            only = {places[0].point for places in left.values() if len(places) == 1}
            best = max(serves, key=lambda point: (point in only, _merit(serves[point])))
            if best not in only and not _has_a_time(serves[best]):
                self.guessed.append(self.line.points[best])
            chosen.add(best)
            for meeting, _ in serves[best]:
                del left[meeting]

    def _lay_open_line(self, given: Mapping[int, bool]) -> None:
        def station_for(meeting: Meeting) -> int | None:
            points = (place.point for place in meeting.places)
            return next((p for p in points if self.line.is_loop(p) or self._is_free(p)), None)

        double = {segment for segment, is_double in given.items() if is_double}
        found = open_line(self.encounters, station_for, double, self._off)
        for stretch in found.double:
            double |= {s for s in range(min(stretch), max(stretch) + 1) if given.get(s, True)}
            for segment, meetings in stretch.items():
                trains = {name for meeting in meetings for name in meeting.names}
                self.on_open_line[self.line.points[segment]] = trains
        self._add_loops(double ^ {segment + 1 for segment in double})  # Where it begins and ends.
        segments = [replace(s, double_track=i in double) for i, s in enumerate(self.line.segments)]
        self.line = line = replace(self.line, segments=segments)
        for segment, shares in sorted(found.loops.items(), reverse=True):
            if segment not in given and len(line.segments) + len(shares) <= limits.MAX_SEGMENTS:
                name, names = f"{line.segment_name(segment)} loop", list[str]()
                for _ in shares:
                    names.append(unused_name(name, [*line.points, *names]))
                line = split(line, segment, shares, names, tracks=2)
                self.unlisted += names
        if self.unlisted:
            self._take(line)

    def _add_signals(self) -> bool:
        """Split the blocks in which trains keep following each other. Returns whether any were."""
        clashes = [each for each in self.timing.too_close if each.blocks]
        by_block: dict[int, list[TooClose]] = {}
        for each in (*clashes, *self.timing.just_clear):
            by_block.setdefault(min(each.block), []).append(each)
        if not self.signalled and unrelated(each.names for each in clashes) < OFTEN:
            clashes = [each for each in clashes if len(by_block[min(each.block)]) >= AGAIN]
        clashes = [each for each in clashes if _is_credible(each, by_block[min(each.block)])]
        needs = {min(each.block): each.blocks for each in sorted(clashes, key=lambda c: c.blocks)}
        blocks, room = {}, limits.MAX_SEGMENTS - len(self.line.segments)
        for segment in sorted(needs, key=needs.__getitem__) if SIGNALS not in self._off else ():
            if needs[segment] - 1 <= room:
                blocks[segment], room = needs[segment], room - (needs[segment] - 1)
            else:
                self.lacks_room = True
        if not blocks:
            return False
        line, named = self.line, self._stations.union(self.unlisted)
        for each in (each for each in clashes if min(each.block) in blocks):
            sides = line.points[min(each.block) :: -1], line.points[max(each.block) :]
            before, after = (next(name for name in side if name in named) for side in sides)
            self.signalled.setdefault((before, after), set()).update(each.names)
        for segment, number in sorted(blocks.items(), reverse=True):
            line = split(line, segment, [n / number for n in range(1, number)], [""] * (number - 1))
        signals = (name for n in count(1) if (name := f"Signal {n}") not in named)
        self._take(replace(line, points=[p if p in named else next(signals) for p in line.points]))
        return True


def _is_credible(clash: TooClose, in_its_block: list[TooClose]) -> bool:
    """Whether it needs few signals, or another pair of trains needs half as many."""
    others = (each for each in in_its_block if each is not clash)
    return clash.blocks <= _MOST_BLOCKS_FOR_ONE_PAIR or any(
        2 * each.blocks >= clash.blocks for each in others
    )


def _is_printed(meeting: Meeting, place: Place) -> bool:
    """Whether the source has both trains there at once. Approximate times only show that if one
    of the two stands there for more than a minute."""
    paths = meeting.first, meeting.second
    calls = [path.calls[place.point] for path in paths if place.point in path.calls]
    if place.detour or len(calls) < 2:
        return False
    are_exact = all(place.point in path.fixed for path in paths)
    return are_exact or any(call.leaves - call.arrives > MINUTE for call in calls)


def _has_a_time(served: Served) -> bool:
    """Whether the source has any of those trains at that station."""
    return any(p.point in m.first.calls or p.point in m.second.calls for m, p in served)


def _merit(served: Served) -> tuple[int, bool, int, int]:
    change, detour = sum(p.change for _, p in served), sum(p.detour for _, p in served)
    return len(served), _has_a_time(served), -change, -detour
