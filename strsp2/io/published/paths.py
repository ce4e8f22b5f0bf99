"""Where the listed trains are when, as far as the source says, and where two of them must meet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median, median_low
from typing import NamedTuple

from strsp2.io.listing import ListedTrain, Listing
from strsp2.railway.route import BACK, DIRECTIONS, OUT, Route

# Times are published to the minute, so two halts can have the same one.
_SHORTEST_RUN = 30
# Between two calls, a train may take this share of the time in proportion on a part of its way.
_QUICKEST = 0.5

RunTimes = dict[int, list[int]]  # By direction, the seconds in each segment.


class Stay(NamedTuple):
    """A train is at a point from `first` to `last`; if not `published`, at some time between."""

    first: int
    last: int
    published: bool

    def overlaps(self, other: "Stay") -> bool:
        return self.first <= other.last and other.first <= self.last

    @property
    def length(self) -> int:
        """How long it is known to stand."""
        return self.last - self.first if self.published else 0


@dataclass(eq=False)
class Path:
    """`stays` has every point on its way. `shared_out` is when it would pass those at which the
    source has no time, if the time between its calls were shared out in proportion.
    `estimated` has the points at which the source has marked its time so."""

    train: ListedTrain
    route: Route
    stays: dict[int, Stay]
    shared_out: dict[int, int]
    estimated: set[int]

    @property
    def start(self) -> int:
        return self.stays[self.route.origin].first

    @property
    def end(self) -> int:
        return self.stays[self.route.destination].last


class Meeting(NamedTuple):
    """Two trains that cross, or of which one overtakes. They can do so at any of the `points`, or
    if there are two tracks in any of the `segments`."""

    paths: tuple[Path, Path]
    points: tuple[int, ...]
    segments: tuple[int, ...]

    @property
    def is_crossing(self) -> bool:
        return self.paths[0].route.direction != self.paths[1].route.direction

    @property
    def published_at(self) -> list[int]:
        """The points at which the source has both trains at once."""
        return [p for p in self.points if all(path.stays[p].published for path in self.paths)]

    @property
    def is_guessed(self) -> bool:
        """Whether it rests on a time that the source itself marks as an estimate."""
        near = {*self.points, *self.segments, *(segment + 1 for segment in self.segments)}
        return any(near & path.estimated for path in self.paths)

    def stand(self, point: int) -> int:
        return max(path.stays[point].length for path in self.paths)


def run_times(listing: Listing) -> RunTimes:
    """The median of the trains that have a time at both ends of a segment. Where there are none,
    the times of the others are shared out, by the other direction's times or by distance."""
    points = {name: at for at, name in enumerate(listing.stations)}
    runs: dict[Route, list[int]] = {}
    for first, second in (pair for train in listing.trains for pair in pairwise(train.calls)):
        route = Route(points[first.station], points[second.station])
        runs.setdefault(route, []).append(max(_SHORTEST_RUN, second.arrives - first.leaves))
    usual = {route: median_low(times) for route, times in runs.items()}
    either = _shared_out(usual, lengths(listing) or [1.0] * (len(points) - 1), {})
    own = {way: {r: t for r, t in usual.items() if r.direction == way} for way in DIRECTIONS}
    times = {way: _shared_out(own[way], either, dict(enumerate(either))) for way in (OUT, BACK)}
    return {way: [max(1, round(time)) for time in times[way]] for way in DIRECTIONS}


def lengths(listing: Listing) -> list[float] | None:
    """Of the segments, if every station has its kilometres and they run one way."""
    if not all(name in listing.kilometres for name in listing.stations):
        return None
    steps = [b - a for a, b in pairwise(listing.kilometres[name] for name in listing.stations)]
    found = [round(abs(each), 3) for each in steps]
    return found if min(found) > 0 and (min(steps) > 0 or max(steps) < 0) else None


def _shared_out(
    runs: dict[Route, int], guide: Sequence[float], otherwise: dict[int, float]
) -> list[float]:
    """Shorter runs come first, and what is left of a longer one goes to its other segments."""
    times: dict[int, float] = {}
    for route in sorted(runs, key=lambda route: len(route.segments)):
        unknown = [segment for segment in route.segments if segment not in times]
        left = runs[route] - sum(times.get(segment, 0) for segment in route.segments)
        share = sum(guide[segment] for segment in unknown)
        least = _QUICKEST * runs[route] * share / sum(guide[s] for s in route.segments)
        times |= {segment: max(left, least) * guide[segment] / share for segment in unknown}
    usual = median(times.values() or [_SHORTEST_RUN])
    return [times.get(segment, otherwise.get(segment, usual)) for segment in range(len(guide))]


def paths_of(listing: Listing, times: RunTimes) -> list[Path]:
    points = {name: at for at, name in enumerate(listing.stations)}
    return [_path(train, points, times) for train in listing.trains]


def _path(train: ListedTrain, points: dict[str, int], times: RunTimes) -> Path:
    called = {points[call.station]: Stay(call.arrives, call.leaves, True) for call in train.calls}
    route = Route(points[train.calls[0].station], points[train.calls[-1].station])
    stays, shared_out = dict(called), {}
    for first, last in pairwise(called):
        leaves, arrives, part = called[first].last, called[last].first, Route(first, last)
        usual = list(accumulate(times[route.direction][segment] for segment in part.segments))
        pace = _QUICKEST * min(1, (arrives - leaves) / usual[-1])
        for point, so_far in zip(part.points[1:-1], usual, strict=False):
            latest = arrives - round(pace * (usual[-1] - so_far))
            stays[point] = Stay(leaves + round(pace * so_far), latest, False)
            shared_out[point] = leaves + share_of(arrives - leaves, so_far, usual[-1])
    estimated = {points[call.station] for call in train.calls if call.estimated}
    return Path(train, route, {p: stays[p] for p in route.points}, shared_out, estimated)


def share_of(seconds: int, part: int, whole: int) -> int:
    """To the nearest second, as a train's time between two calls is shared among the segments."""
    return (2 * seconds * part + whole) // (2 * whole)


def meetings(paths: Sequence[Path]) -> Iterator[Meeting]:
    """Of the trains that are on the same stretch of the line at the same time."""
    running: list[Path] = []
    for path in sorted(paths, key=lambda path: path.start):
        running = [other for other in running if other.end >= path.start]
        for other in running:
            common = [point for point in other.stays if point in path.stays]
            if common[1:] and other.route.direction != path.route.direction:
                yield from _crossing(other, path, common)
            elif common[1:]:
                yield from _overtakings(other, path, common)
        running.append(path)


def _crossing(first: Path, second: Path, common: list[int]) -> Iterator[Meeting]:
    """`common` is in the first train's order of travel."""
    one, other = first.stays, second.stays
    points = tuple(point for point in common if one[point].overlaps(other[point]))
    segments = tuple(
        min(near, far)
        for near, far in pairwise(common)
        if one[near].first <= other[near].last and other[far].first <= one[far].last
    )
    if points or segments:
        yield Meeting((first, second), points, segments)


def _overtakings(first: Path, second: Path, common: list[int]) -> Iterator[Meeting]:
    """Wherever the one that was ahead is behind, and wherever the two stand side by side."""
    one, other = first.stays, second.stays
    apart = [at for at, point in enumerate(common) if not one[point].overlaps(other[point])]
    ahead = [one[common[at]].first < other[common[at]].first for at in apart]
    for (before, after), order in zip(pairwise(apart), pairwise(ahead), strict=True):
        if order[0] != order[1]:
            points = (p for p in common[before + 1 : after] if one[p].length or other[p].length)
            yield Meeting((first, second), tuple(points), ())
    for point in common:
        a, b = one[point], other[point]
        if a.published and b.published and a.first < b.last and b.first < a.last:
            yield Meeting((first, second), (point,), ())
