"""Which trains must pass each other, and at which points their times would let them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from strsp2.io.inference.network import Precedence
from strsp2.io.inference.paths import MINUTE, Path, Traffic
from strsp2.railway.route import OUT, Route


class Change(IntEnum):
    """What must give way in the printed times, from the cheapest."""

    NOTHING = 0
    ARRIVAL = 1
    DEPARTURE = 2


class Place(NamedTuple):
    """One way for two trains to pass: at a loop, or on the double track that begins at `point`.

    `hurry` is the seconds by which they would miss each other at their usual speeds, and `detour`
    the same for their likely times. Places sort from the most natural.
    """

    change: Change
    hurry: int
    detour: int
    point: int
    precedences: tuple[Precedence, ...]


@dataclass(eq=False)
class Meeting:
    """A crossing, with the outward train first, or an overtaking, with the slower one first.

    `shared` is the part of the line that both use. `places` has every point where they could pass
    if it were a loop. `segment` is where a crossing's likely times have it.
    """

    first: Path
    second: Path
    shared: Route
    places: list[Place]
    segment: int | None = None

    @property
    def names(self) -> tuple[str, str]:
        return self.first.train.name, self.second.train.name


class Followers(NamedTuple):
    """Two trains of one direction, in the order in which they enter the part that is `shared`."""

    ahead: Path
    behind: Path
    shared: Route
    overtakings: list[Meeting]


class Encounters:
    """The day's `meetings` and `followers`, and the points that have two trains `side_by_side`
    by their exact times."""

    def __init__(self, traffic: Traffic) -> None:
        self.traffic = traffic
        self.meetings: list[Meeting] = []
        self.followers: list[Followers] = []
        self.side_by_side: set[int] = set()
        for one, other, low, high in _sharing(traffic.paths):
            if one.route.direction == other.route.direction:
                shared = Route(low, high) if one.route.direction == OUT else Route(high, low)
                self._follow(one, other, shared)
            else:
                out, back = (one, other) if one.route.direction == OUT else (other, one)
                self._cross(out, back, Route(low, high))

    def stand(self, meeting: Meeting, point: int) -> int:
        """The longest that the source shows either train to stand there, or leaves it time to."""
        stands = []
        for path in (meeting.first, meeting.second):
            earliest, latest = (
                self.traffic.usual if point in path.fixed else [self.traffic.likely] * 2
            )
            stands.append(latest[path.departure(point)] - earliest[path.arrival(point)])
        return max(stands)

    def on_double_track(self, meeting: Meeting, double: Route) -> Place | None:
        """If it is a crossing that can take place anywhere on that part of the line."""
        low = max(double.origin, meeting.shared.origin)
        high = min(double.destination, meeting.shared.destination)
        if meeting.segment is None or low >= high:
            return None
        return self._place(low, _crossing(meeting, low, high))

    def _cross(self, out: Path, back: Path, shared: Route) -> None:
        meeting, printed, likely = (
            Meeting(out, back, shared, []),
            self.traffic.printed,
            self.traffic.likely,
        )
        at_ends = (_crossing(meeting, end, end)[0] for end in shared)
        if any(printed.latest[first] <= printed.earliest[then] for first, then, _ in at_ends):
            return
        places = (self._place(p, _crossing(meeting, p, p)) for p in shared.points)
        meeting.places = sorted(filter(None, places))
        passed = [s for s in shared.segments if likely[out.departure(s)] <= likely[back.arrival(s)]]
        meeting.segment = max(passed, default=shared.origin)
        self.meetings.append(meeting)

    def _follow(self, one: Path, other: Path, shared: Route) -> None:
        """One overtakes between any two events at which their order is certain, and differs."""
        earliest, latest = self.traffic.printed
        certain: list[tuple[int, Path, Path]] = []
        for point in shared.points:
            events = [(one.arrival(point), other.arrival(point))] * (point != shared.origin)
            events += [(one.departure(point), other.departure(point))] * (
                point != shared.destination
            )
            for own, others in events:
                if latest[own] < earliest[others]:
                    certain.append((point, one, other))
                elif latest[others] < earliest[own]:
                    certain.append((point, other, one))
            if _stand_together(one, other, point):
                self.side_by_side.add(point)
        overtakings = [
            self._overtaking(ahead, behind, shared, Route(since, until))
            for (since, ahead, behind), (until, then_ahead, _) in pairwise(certain)
            if ahead is not then_ahead
        ]
        by_time = sorted(
            (one, other), key=lambda p: self.traffic.likely[p.departure(shared.origin)]
        )
        ahead, behind = certain[0][1:] if certain else by_time
        self.followers.append(Followers(ahead, behind, shared, overtakings))
        self.meetings += overtakings

    def _overtaking(self, slow: Path, fast: Path, shared: Route, within: Route) -> Meeting:
        places = []
        for point in within.points:
            # Nothing is overtaken that has not the time to stand.
            needs = [(slow.arrival(point), slow.departure(point), MINUTE)] * (point not in shared)
            needs += [(slow.arrival(point), fast.arrival(point), 0)] * (point != shared.origin)
            if point != shared.destination:
                needs.append((fast.departure(point), slow.departure(point), 0))
            places.append(self._place(point, [Precedence(*each) for each in needs]))
        return Meeting(slow, fast, shared, sorted(filter(None, places)))

    def _place(self, point: int, precedences: Sequence[Precedence]) -> Place | None:
        traffic = self.traffic

        def shortfall(earliest: list[int], latest: list[int]) -> int:
            return max([0, *(earliest[a] + gap - latest[b] for a, b, gap in precedences)])

        if shortfall(*traffic.allowed):
            return None
        change = Change.NOTHING
        if shortfall(*traffic.printed):
            is_enough = not shortfall(traffic.allowed.earliest, traffic.printed.latest)
            change = Change.ARRIVAL if is_enough else Change.DEPARTURE
        hurry, detour = shortfall(*traffic.usual), shortfall(traffic.likely, traffic.likely)
        if change == Change.ARRIVAL:  # So no train leaves later than printed.
            hurry = max(hurry, shortfall(traffic.usual.earliest, traffic.printed.latest))
        return Place(change, hurry, detour, point, tuple(precedences))


def _sharing(paths: Sequence[Path]) -> Iterator[tuple[Path, Path, int, int]]:
    """Each two trains that run at the same time, with the ends of the track that both use."""
    running: list[Path] = []
    for path in sorted(paths, key=lambda path: path.start):
        running = [other for other in running if other.end >= path.start]
        for other in running:
            low = max(min(path.route), min(other.route))
            high = min(max(path.route), max(other.route))
            if low < high and other.train.shares_a_day(path.train):
                yield other, path, low, high
        running.append(path)


def _crossing(meeting: Meeting, low: int, high: int) -> list[Precedence]:
    """Each has left the single track on its side of those points before the other enters it."""
    out, back, needs = meeting.first, meeting.second, []
    if low > meeting.shared.origin:
        needs.append(Precedence(out.arrival(low), back.departure(low)))
    if high < meeting.shared.destination:
        needs.append(Precedence(back.arrival(high), out.departure(high)))
    return needs


def _stand_together(one: Path, other: Path, point: int) -> bool:
    first, second = one.calls.get(point), other.calls.get(point)
    if not (first and second) or first.estimated or second.estimated:
        return False
    return first.arrives < second.leaves and second.arrives < first.leaves
