"""Times on a given line that keep the trains apart, and change few of the printed ones.

Each meeting is given a loop, and each following train a clear block, as precedences in a network.
What cannot be had is left out, and so stays a conflict.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import ceil
from typing import NamedTuple

from strsp2.io.inference.meetings import Encounters, Followers, Meeting, Place
from strsp2.io.inference.network import Network, Precedence
from strsp2.io.inference.paths import MINUTE, Path, in_proportion
from strsp2.railway.line import Line
from strsp2.railway.route import Route

_ATTEMPTS = 4
_SHORTEST_BLOCK = MINUTE
_HALF_MINUTE = 30

Stays = dict[int, tuple[int, int]]  # By point, in order of travel: the arrival and the departure.


class TooClose(NamedTuple):
    """Two trains in one block. Split into so many `blocks` it would hold both; 0 if no split
    would."""

    names: tuple[str, str]
    block: Route
    blocks: int


class Timing(NamedTuple):
    """`stays` has, for each path, the points that need a call. `just_clear` has each two trains
    that are kept apart in a block only by rounding."""

    stays: list[Stays]
    unplaced: list[Meeting]
    too_close: list[TooClose]
    just_clear: list[TooClose]

    @property
    def clashes(self) -> list[tuple[str, str]]:
        """The pairs of trains that could not be kept apart."""
        pairs = [meeting.names for meeting in self.unplaced]
        return list(dict.fromkeys(pairs + [each.names for each in self.too_close]))


def time_trains(encounters: Encounters, line: Line) -> Timing:
    """`line` has the points of the encounters' own, but may have other tracks and times.

    The meetings with the least choice are placed first. Those that find every place taken by then
    go to the front in another attempt.
    """
    options = {meeting: places_on(line, encounters, meeting) for meeting in encounters.meetings}
    order = sorted(filter(options.get, options), key=lambda meeting: len(options[meeting]))
    attempts = []
    for _ in range(_ATTEMPTS):
        attempt = _Attempt(encounters, line)
        failed = [meeting for meeting in order if not attempt.place(meeting, options[meeting])]
        attempts.append(attempt)
        if not failed:
            break
        order = failed + [meeting for meeting in order if meeting in attempt.placed]
    return max(attempts, key=lambda attempt: len(attempt.placed)).finish()


def places_on(line: Line, encounters: Encounters, meeting: Meeting) -> list[Place]:
    """The loops and the double track at which two trains can pass, from the most natural."""
    places = [place for place in meeting.places if line.is_loop(place.point)]
    on_double = (encounters.on_double_track(meeting, part) for part in double_track(line))
    return sorted([*places, *filter(None, on_double)], key=lambda p: (p.change, p.detour))


def double_track(line: Line) -> Iterator[Route]:
    """Each unbroken stretch of it."""
    by_tracks = groupby(range(len(line.segments)), lambda at: line.segments[at].double_track)
    for is_double, run in by_tracks:
        segments = list(run)
        if is_double:
            yield Route(segments[0], segments[-1] + 1)


def _rounded(time: int) -> int:
    return round(time / _HALF_MINUTE) * _HALF_MINUTE


class _Attempt:
    def __init__(self, encounters: Encounters, line: Line) -> None:
        self.encounters, self.traffic, self.line = encounters, encounters.traffic, line
        self.placed: dict[Meeting, int] = {}
        self._just_clear: list[TooClose] = []
        self.network = Network(*self.traffic.allowed)
        self.network.require(
            Precedence(at, at + 1, gap) for at, gap in self.traffic.least_gap.items()
        )
        self.network.require(
            Precedence(path.departure(point), path.arrival(point))
            for path in self.traffic.paths
            for point in path.route.points
            if not line.is_loop(point) and point not in path.calls
        )

    def place(self, meeting: Meeting, options: Sequence[Place]) -> bool:
        for place in options:
            if self.network.require(place.precedences):
                self.placed[meeting] = place.point
                return True
        return False

    def finish(self) -> Timing:
        """Departures are settled first, so that none is moved just to follow another train."""
        fixed = [(path, point) for path in self.traffic.paths for point in path.fixed]
        late = self._keep_printed([path.departure(point) for path, point in fixed])
        too_close = [each for pair in self.encounters.followers for each in self._space(pair)]
        early = self._keep_printed([path.arrival(point) for path, point in fixed])
        for event in early:
            self.network.fix(event, _rounded(self.traffic.usual.earliest[event]))
        for event in late:
            self.network.fix(event, _rounded(self.traffic.usual.latest[event]))
        self._keep_printed(
            [
                event
                for path in self.traffic.paths
                for point in path.calls
                for event in (path.arrival(point), path.departure(point))
            ]
        )
        unplaced = [meeting for meeting in self.encounters.meetings if meeting not in self.placed]
        stays = list(map(self._stays, self.traffic.paths))
        return Timing(stays, unplaced, too_close, self._just_clear)

    def _keep_printed(self, events: list[int]) -> list[int]:
        """Fix each event that can have the source's time, and return the others."""
        moved = []
        for event in events:
            if (
                self.network.nearest(event, self.traffic.likely[event])
                == self.traffic.likely[event]
            ):
                self.network.fix(event, self.traffic.likely[event])
            else:
                moved.append(event)
        return moved

    def _space(self, pair: Followers) -> Iterator[TooClose]:
        """Keep the one behind out of each block until the one ahead has cleared it."""
        if not all(meeting in self.placed for meeting in pair.overtakings):
            return
        ahead, behind = pair.ahead, pair.behind
        swaps = [self.placed[meeting] for meeting in pair.overtakings]
        blocks = []
        for near, far in pairwise(filter(self.line.has_signal, pair.shared.points)):
            if swaps.count(near) % 2:
                ahead, behind = behind, ahead
            clears = ahead.arrival(far) if self.line.is_loop(far) else ahead.departure(far)
            blocks.append((ahead, behind, near, far, Precedence(clears, behind.departure(near))))
        for meeting, point in zip(pair.overtakings, swaps, strict=True):
            if not self.network.require(clear for _, _, *ends, clear in blocks if point in ends):
                self._pass_halfway(meeting, point)
        for ahead, behind, near, far, (clears, enters, _) in blocks:
            names, block = (ahead.train.name, behind.train.name), Route(near, far)
            overlap = self.traffic.printed.earliest[clears] - self.traffic.printed.latest[enters]
            if not self.network.require([Precedence(clears, enters)]):
                ends = (ahead.departure(near), enters), (clears, behind.arrival(far))
                yield TooClose(names, block, self._blocks_needed(ends))
            elif 0 < overlap <= MINUTE:
                self._just_clear.append(TooClose(names, block, 1))

    def _pass_halfway(self, overtaking: Meeting, point: int) -> None:
        """If a train with no time there passes just after the other has come, or just before it
        goes on, the two call for many signals on that side."""
        slow, fast, likely = overtaking.first, overtaking.second, self.traffic.likely
        if point not in fast.fixed and point in slow.calls:
            half = (likely[slow.departure(point)] - likely[slow.arrival(point)]) // 2
            self.network.require([Precedence(slow.arrival(point), fast.arrival(point), half)])
            self.network.require([Precedence(fast.departure(point), slow.departure(point), half)])

    def _blocks_needed(self, ends: tuple[tuple[int, int], tuple[int, int]]) -> int:
        """The fewest equal blocks that keep two trains apart: each takes no longer than the gap
        between the two, as they enter and as they leave. Printed times are tried first."""
        likely, printed = self.traffic.likely, self.traffic.printed
        run = max(likely[leaves] - likely[enters] for enters, leaves in zip(*ends, strict=True))
        printed_gap = min(printed.latest[then] - printed.earliest[first] for first, then in ends)
        counts = range(2, run // _SHORTEST_BLOCK + 1)
        for blocks in sorted(counts, key=lambda blocks: run / blocks > printed_gap):
            if self.network.require(Precedence(*end, ceil(run / blocks)) for end in ends):
                return blocks
        return 0

    def _stays(self, path: Path) -> Stays:
        stays = {point: self._fix(path, point) for point in path.calls}
        for ends in pairwise(path.calls):
            self._fill(path, Route(*ends), stays)
        return {point: stays[point] for point in path.route.points if point in stays}

    def _fix(self, path: Path, point: int, time: int | None = None) -> tuple[int, int]:
        """As near as can be to `time`, or else to the source's times."""
        arrives, leaves = (
            self.network.fix(event, self.traffic.likely[event] if time is None else time)
            for event in (path.arrival(point), path.departure(point))
        )
        return arrives, leaves

    def _fill(self, path: Path, part: Route, stays: Stays) -> None:
        """Time the points between two calls, as near to an even pace as the other trains allow.

        The point that is pushed farthest from that pace is settled first, and then each side of it.
        A halt that is passed at an even pace needs no call.
        """
        leaves, arrives = stays[part.origin][1], stays[part.destination][0]
        even = in_proportion(self.line, path.train.type, part, leaves, arrives)

        def push(point: int) -> int:
            events = path.arrival(point), path.departure(point)
            return max(abs(self.network.nearest(e, even[point]) - even[point]) for e in events)

        timed = [point for point in even if push(point) or self.line.is_loop(point)]
        if not timed:
            for point, time in even.items():
                self._fix(path, point, time)
            return
        point = max(timed, key=lambda point: (self.line.is_loop(point), push(point)))
        stays[point] = self._fix(path, point, _rounded(even[point]))
        self._fill(path, Route(part.origin, point), stays)
        self._fill(path, Route(point, part.destination), stays)
