"""When a train passes the loops where the source gives it no time, so that it fits the others."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strsp2.io.published.paths import Path, RunTimes, share_of
from strsp2.railway.line import Line
from strsp2.railway.route import Route, along

Blocked = list[tuple[int, int, int]]  # From, until, and what it costs to be there all the same.

_ROUNDS = 6
_TRIED_TIMES, _ROUND_SECONDS = 16, 30
# Costs, in seconds of straying from the times in proportion. A train that follows too closely may
# only lack a signal that the source does not show, so that is less wrong than an impossible speed.
_HEAD_ON, _TOO_FAST, _TOO_CLOSE, _THIRD_TRACK = 10**8, 10**7, 10**6, 10**5
_SECOND_OF_CONFLICT, _ODD_SECONDS = 1_000, 10
_MOST_SPEED = 3  # Times the usual one.
_NEVER = 10**15


def passing_times(paths: Sequence[Path], line: Line, times: RunTimes) -> list[dict[int, int]]:
    """By train and loop. Each train in turn takes the times that fit the others best, and strays
    as little as it can from sharing out its time in proportion."""
    fit = _Fit(paths, line, times)
    gaps = [(at, gap) for at, path in enumerate(paths) for gap in _gaps(path, line)]
    for _ in range(_ROUNDS):
        moved = [fit.improve(at, gap) for at, gap in gaps]
        if not any(moved):
            break
    return fit.passes


def _gaps(path: Path, line: Line) -> Iterator[list[int]]:
    """Two calls that follow each other, with the loops between them, if there are any."""
    called = [point for point, stay in path.stays.items() if stay.published]
    for first, last in pairwise(called):
        loops = list(filter(line.is_loop, Route(first, last).points[1:-1]))
        if loops:
            yield [first, *loops, last]


def _round(path: Path, point: int) -> int:
    """The time in proportion, to the half minute if the train can make that."""
    time = path.shared_out[point]
    rounded = round(time / _ROUND_SECONDS) * _ROUND_SECONDS
    return rounded if path.stays[point].first <= rounded <= path.stays[point].last else time


class _Fit:
    """`arrives` and `leaves` have a row a train and a column a point, as the times now stand.

    Off its way, a train arrived long ago and never leaves, which is never in another's way.
    """

    def __init__(self, paths: Sequence[Path], line: Line, times: RunTimes) -> None:
        self.paths, self.line, self.times = paths, line, times
        self.passes = [{p: _round(x, p) for p in x.shared_out if line.is_loop(p)} for x in paths]
        self.ways = np.array([path.route.direction for path in paths])
        self.arrives = np.full((len(paths), len(line.points)), -_NEVER)
        self.leaves = np.full((len(paths), len(line.points)), _NEVER)
        for at in range(len(paths)):
            self._place(at)

    def _place(self, at: int) -> None:
        path = self.paths[at]
        known = {p: (s.first, s.last) for p, s in path.stays.items() if s.published}
        known |= {point: (time, time) for point, time in self.passes[at].items()}
        points = [point for point in path.stays if point in known]
        for first, last in pairwise(points):
            run = self._along(Route(first, last), known[first][1], known[last][0])
            for point, time in zip(Route(first, last).points[1:-1], run[1:-1], strict=True):
                known[point] = time, time
        for point, (arrives, leaves) in known.items():
            self.arrives[at, point], self.leaves[at, point] = arrives, leaves

    def _along(self, part: Route, leaves: Any, arrives: Any) -> list[Any]:
        """The time at each point of `part`, for one run or for arrays of them."""
        usual = [0, *accumulate(self.times[part.direction][s] for s in part.segments)]
        return [leaves + share_of(arrives - leaves, so_far, usual[-1]) for so_far in usual]

    def improve(self, at: int, gap: list[int]) -> bool:
        """Choose the best times at the loops of one gap. Returns whether any has changed."""
        window = self.leaves[at, gap[0]], self.arrives[at, gap[-1]]
        blocked = {s: self._blocked(at, s, *window) for s in Route(gap[0], gap[-1]).segments}
        now = [window[0], *(self.passes[at][point] for point in gap[1:-1]), window[1]]
        cost, _ = self._cheapest(at, gap, [np.array([time]) for time in now], blocked)
        if cost < _THIRD_TRACK:
            return False
        inside = (self._worth_trying(at, point) for point in gap[1:-1])
        options = [np.array(window[:1]), *inside, np.array(window[1:])]
        least, best = self._cheapest(at, gap, options, blocked)
        if least < cost:
            self.passes[at] |= dict(zip(gap[1:-1], best[1:-1], strict=True))
            self._place(at)
        return least < cost

    def _blocked(self, at: int, segment: int, start: int, end: int) -> Blocked:
        """When other trains keep this one out of a segment: one of its direction while it is in the
        segment, and an opposing one while it is anywhere in a single-track section."""
        same = self.ways == self.ways[at]
        same[at] = False
        near, far = (p for p in self.paths[at].stays if p in (segment, segment + 1))
        cleared = self.arrives if self.line.is_loop(far) else self.leaves
        spans = [(same, self.leaves[:, near], cleared[:, far], _TOO_CLOSE)]
        section = self.line.section_of[segment]
        if not self.line.is_double(section):
            entry, way_out = list(self.line.sections[section])[along(self.ways[at])]
            opposing = self.ways != self.ways[at]
            spans.append((opposing, self.leaves[:, way_out], self.arrives[:, entry], _HEAD_ON))
        return [
            (int(since[other]), int(until[other]), cost)
            for who, since, until, cost in spans
            for other in np.flatnonzero(who & (since < end) & (start < until))
        ]

    def _worth_trying(self, at: int, point: int) -> NDArray[np.int64]:
        """Times all over its window, and those at which another train comes or goes."""
        first, last, _ = self.paths[at].stays[point]
        spread = np.linspace(first, last, _TRIED_TIMES).astype(np.int64)
        spread -= spread % _ROUND_SECONDS
        near = self.arrives[:, point - 1 : point + 2], self.leaves[:, point - 1 : point + 2]
        own = [self.paths[at].shared_out[point], _round(self.paths[at], point), first, last]
        times = np.unique(np.concatenate([spread, own, *(each.ravel() for each in near)]))
        return times[(first <= times) & (times <= last)]

    def _cheapest(
        self, at: int, gap: list[int], options: list[NDArray[np.int64]], blocked: dict[int, Blocked]
    ) -> tuple[float, list[int]]:
        """The shortest path through one of the options at each point of the gap."""
        costs, choices = np.zeros(1), []
        for (first, last), (before, after) in zip(pairwise(gap), pairwise(options), strict=True):
            runs = self._run_costs(at, Route(first, last), before[:, None], after[None, :], blocked)
            total = costs[:, None] + runs
            choices.append(total.argmin(axis=0))
            costs = total.min(axis=0) + (self._crowded(at, last, after) if last != gap[-1] else 0)
        chosen = [0]
        for choice in reversed(choices):
            chosen.append(int(choice[chosen[-1]]))
        return costs[0], [int(t[i]) for t, i in zip(options, reversed(chosen), strict=True)]

    def _run_costs(
        self,
        at: int,
        part: Route,
        leaves: NDArray[np.int64],
        arrives: NDArray[np.int64],
        blocked: dict[int, Blocked],
    ) -> NDArray[np.float64]:
        path = self.paths[at]
        usual = path.shared_out.get(part.destination, path.stays[part.destination].first)
        usual -= path.shared_out.get(part.origin, path.stays[part.origin].last)
        run = arrives - leaves
        costs = np.where(run < min(usual, 1), float(_NEVER), (run - usual) ** 2 / max(usual, 60))
        costs += np.where(_MOST_SPEED * run < min(usual, self._line_time(part)), _TOO_FAST, 0)
        costs += np.where(arrives % _ROUND_SECONDS, _ODD_SECONDS, 0)
        passes = pairwise(self._along(part, leaves, arrives))
        for segment, (enters, clears) in zip(part.segments, passes, strict=True):
            for since, until, cost in blocked[segment]:
                overlap = np.minimum(clears - since, until - enters)
                costs += np.where(overlap > 0, cost + _SECOND_OF_CONFLICT * overlap, 0)
        return costs

    def _line_time(self, part: Route) -> int:
        return sum(self.times[part.direction][segment] for segment in part.segments)

    def _crowded(self, at: int, point: int, times: NDArray[np.int64]) -> NDArray[np.int64]:
        """What it costs to pass when two other trains are there."""
        others = (np.arange(len(self.paths)) != at) & (self.leaves[:, point] < _NEVER)
        arrives, leaves = self.arrives[others, point, None], self.leaves[others, point, None]
        return _THIRD_TRACK * (((arrives <= times) & (times <= leaves)).sum(axis=0) > 1)
