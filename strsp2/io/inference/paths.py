"""When each train can be at each point of its way, going by the source and by that train alone.

An event is a train's arrival at a point, or its departure. The day's events are numbered, each
train's in order of travel, so that a list has a value for each.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import gcd
from typing import NamedTuple

from strsp2.io.inference.options import ROUNDING, WAITS
from strsp2.io.inference.running import quick_times
from strsp2.io.listing import ListedTrain
from strsp2.railway.line import Family, Line
from strsp2.railway.route import Route
from strsp2.railway.running.journey import share_of
from strsp2.railway.train import Call

MINUTE = 60
# Between two calls, a train may take as little as this share of its usual time on a part of the
# way, since the source does not say where it is fast.
_QUICKEST = 0.6
# An approximate time at an end of its way may be wrong by this share of the run from there.
_APPROXIMATE_END = 0.2


class Windows(NamedTuple):
    """For each event, its earliest and its latest time."""

    earliest: list[int]
    latest: list[int]


@dataclass(eq=False)
class Path:
    """`calls` is by point. `fixed` has the points whose times the source gives as exact, and the
    two ends. `resolution` is the seconds to which those times are rounded."""

    train: ListedTrain
    route: Route
    first_event: int
    calls: dict[int, Call]
    fixed: list[int]
    resolution: int

    def arrival(self, point: int) -> int:
        return self.first_event + 2 * abs(point - self.route.origin)

    def departure(self, point: int) -> int:
        return self.arrival(point) + 1

    @property
    def start(self) -> int:
        return self.train.calls[0].leaves

    @property
    def end(self) -> int:
        return self.train.calls[-1].arrives


class Traffic:
    """The trains' `paths`, and for each event:

    - `likely`: the source's time, or else the one in proportion between two calls;
    - `printed`: its window if every exact time of the source stands;
    - `allowed`: its window if an arrival may be earlier, and a departure later, than printed;
    - `usual`: its window if the train runs at its usual speed and spends the rest standing.

    `least_gap` and `usual_gap` have the seconds from an event to the train's next.
    """

    def __init__(self, trains: Sequence[ListedTrain], line: Line, off: Collection[str]) -> None:
        self.line, self._off, self._quick = line, off, quick_times(trains, line)
        self.likely: list[int] = []
        self.least_gap: dict[int, int] = {}
        self.usual_gap: dict[int, int] = {}
        self.printed, self.allowed, self.usual = (Windows([], []) for _ in range(3))
        self.paths = [self._add(train) for train in trains]

    def _add(self, train: ListedTrain) -> Path:
        calls = {self.line.point_named(call.station): call for call in train.calls}
        route = Route(next(iter(calls)), next(reversed(calls)))
        fixed = [point for point, call in calls.items() if point in route or not call.estimated]
        exact = [time for p in fixed for time in (calls[p].arrives, calls[p].leaves)]
        path = Path(train, route, len(self.likely), calls, fixed, _resolution(exact))
        times = list(self._likely_times(path))
        for values in (self.likely, *self.printed, *self.allowed, *self.usual):
            values += times
        self.least_gap |= {path.arrival(point): 0 for point in route.points}
        for part, usual in self._usual_runs(path):
            self._open_windows(path, part, usual)
        return path

    def _likely_times(self, path: Path) -> Iterator[int]:
        yield from (path.start, path.start)
        for (first, before), (last, call) in pairwise(path.calls.items()):
            part = Route(first, last)
            passes = in_proportion(self.line, path.train.type, part, before.leaves, call.arrives)
            for time in passes.values():
                yield from (time, time)
            yield from (call.arrives, call.arrives if last in path.route else call.leaves)

    def _usual_runs(self, path: Path) -> Iterator[tuple[Route, float]]:
        """Each run between exact times, and what it takes at the train's best pace on the others.

        So a train that is slow all the way, as freight is, has no time to spare.
        """
        parts = [Route(*ends) for ends in pairwise(path.fixed)]
        taken = [path.calls[last].arrives - path.calls[first].leaves for first, last in parts]
        quick = [sum(self._quick[segment] for segment in part.segments) for part in parts]
        paces = [time / usual for time, usual in zip(taken, quick, strict=True)]
        pace = max(_QUICKEST, min(paces)) if paces[1:] else 1
        for part, time, usual in zip(parts, taken, quick, strict=True):
            yield part, min(time, pace * usual)

    def _open_windows(self, path: Path, part: Route, usual: float) -> None:
        """Of the events of one run between exact times, which takes `usual` seconds unhindered."""
        leaves, arrives = path.departure(part.origin), path.arrival(part.destination)
        rounding = 0 if ROUNDING in self._off else path.resolution
        spare = self.likely[arrives] - self.likely[leaves] - round(usual)
        # A run that is only a minute slow may owe that to rounding, and hides no wait.
        wait = spare if spare > path.resolution and WAITS not in self._off else 0
        has_one_time = self.likely[arrives] == self.likely[arrives + 1]
        early = wait if has_one_time and part.destination != path.route.destination else 0

        quick = [self._quick[segment] for segment in part.segments]
        least = max(usual - rounding, usual / 2)
        least = min(least, _QUICKEST * usual) if quick[1:] else least
        usual_gaps = self._gaps(leaves, [usual * each / sum(quick) for each in quick])
        least_gaps = self._gaps(leaves, [least * each / sum(quick) for each in quick])
        self.least_gap |= dict(enumerate(least_gaps, leaves))
        self.usual_gap |= dict(enumerate(usual_gaps, leaves))

        vague_start, vague_end = (
            round(_APPROXIMATE_END * usual) if path.calls[point].estimated else 0 for point in part
        )
        self._spread(self.printed, leaves, least_gaps, vague_end, vague_start)
        self._spread(
            self.allowed, leaves, least_gaps, early + rounding + vague_end, wait + vague_start
        )
        self._spread(self.usual, leaves, usual_gaps, early, late=wait)

    def _gaps(self, leaves: int, runs: list[float]) -> list[int]:
        """From each event of a run to the next: a segment, no stop, a segment and so on."""
        gaps = [gap for run in runs for gap in (int(run), 0)][:-1]
        return [
            min(gap, self.likely[at + 1] - self.likely[at]) for at, gap in enumerate(gaps, leaves)
        ]

    def _spread(
        self, windows: Windows, leaves: int, gaps: list[int], early: int, late: int
    ) -> None:
        """The run may end `early` seconds before its time, or begin `late` seconds after it."""
        arrives, whole = leaves + len(gaps), sum(gaps)
        start, end = self.likely[leaves], self.likely[arrives]
        for event, so_far in enumerate(accumulate(gaps[:-1]), leaves + 1):
            windows.earliest[event] = start + so_far
            windows.latest[event] = end - whole + so_far
        windows.earliest[arrives] = max(start + whole, end - early)
        windows.latest[leaves] = min(end - whole, start + late)


def in_proportion(line: Line, kind: str, part: Route, leaves: int, arrives: int) -> dict[int, int]:
    """When a train of this type passes the points inside `part`, if it has no call at them."""
    passing = line.passing_times(
        Family(kind if kind in line.types else "", part.direction)
    ).tolist()
    whole = passing[part.destination] - passing[part.origin]
    return {
        point: leaves + share_of(arrives - leaves, passing[point] - passing[part.origin], whole)
        for point in part.points[1:-1]
    }


def _resolution(times: Sequence[int]) -> int:
    """A minute if most are whole minutes, as some railways print half minutes at halts only."""
    in_minutes = sum(time % MINUTE == 0 for time in times) > len(times) / 2
    return MINUTE if in_minutes else gcd(MINUTE, *times)
