"""Keeping the order of trains of a timetable that was shown before, wherever that costs nothing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations, islice

from strsp2.base.errors import NoTimetable
from strsp2.base.fields import Number
from strsp2.planning.solving.planned_order import PlannedOrder
from strsp2.railway.checking.checker import check
from strsp2.railway.objectives import Objective
from strsp2.railway.problem import Problem
from strsp2.railway.running.movement import LegId, running_line
from strsp2.railway.timetable import Timetable

# Each trial runs the whole day in another order. Together they may time so many legs.
_MOST_LEGS_TRIED = 12_000

_Leaves = list[list[int]]


class Previous:
    """A timetable as it bears on `problem`, which may have other trains and another line.

    A leg is known by its train's name and the station that it leaves.
    """

    def __init__(self, timetable: Timetable, problem: Problem, goal: Objective) -> None:
        self.problem, self.goal = problem, goal
        shown = {key: timetable.leaves[train][at] for key, (train, at) in _legs(timetable.problem)}
        self._shown = {leg: shown[key] for key, leg in _legs(problem) if key in shown}
        queues = defaultdict(list)
        for train, at in sorted(self._shown, key=self._shown.__getitem__):
            if not (leg := problem.journeys[train].legs[at]).begun:
                queues[running_line(leg, problem.line)].append(LegId(train, at))
        self._queues = list(queues.values())

    def starts(self) -> Iterator[Timetable]:
        """Its times and its order, with any new train when it is ready. They may break rules."""
        leaves = self._as_shown(Timetable.at_ready_times(self.problem), self._shown)
        yield Timetable.of_legs(self.problem, leaves)
        yield from self._run(leaves)

    def unchanged(self, result: Timetable, may_idle: bool) -> Timetable | None:
        """Its very times, if they still keep the rules and are as good as `result`.

        Unless trains `may_idle`, each must also still have a reason for every wait.
        """
        same = Timetable.of_legs(self.problem, self._as_shown(result, self._shown))
        if same.leaves == result.leaves or not self._is_as_good(same, result):
            return None
        idles = (hold.kind == "planned" for run in same.runs for hold in run.holds)
        return same if may_idle or not any(idles) else None

    def restored(self, result: Timetable) -> Timetable:
        """`result`, with trains put back in their old order while it gets no worse."""
        trials = max(1, _MOST_LEGS_TRIED // sum(map(len, result.leaves)))
        while changes := self.changes(result):
            for leaves in islice(self._ways_back(result), trials):
                trials -= 1
                runs = (run for run in self._run(leaves) if self.changes(run) < changes)
                if closer := next((run for run in runs if self._is_as_good(run, result)), None):
                    result = closer
                    break
            else:
                break
        return result

    def changes(self, timetable: Timetable) -> int:
        """By how many places in all the legs have moved in their sections' order."""
        return sum(
            abs(place - old)
            for queue in self._queues
            for place, old in enumerate(_order(queue, timetable))
        )

    def _ways_back(self, result: Timetable) -> Iterator[_Leaves]:
        """Plans that have more of the old order: all of it, a group of trains, or two trains."""
        yield self._as_shown(result, self._shown)
        reversed_pairs = defaultdict[tuple[int, int], list[tuple[LegId, LegId]]](list)
        for one, other in islice(self._reversals(result), _MOST_LEGS_TRIED):
            reversed_pairs[min(one.train, other.train), max(one.train, other.train)] += [
                (one, other)
            ]
        groups = _joined(reversed_pairs)
        for group in groups if len(groups) > 1 else ():
            yield self._as_shown(result, (leg for leg in self._shown if leg.train in group))
        for pairs in reversed_pairs.values():
            leaves = [list(times) for times in result.leaves]
            for (a, i), (b, k) in pairs:
                leaves[a][i], leaves[b][k] = leaves[b][k], leaves[a][i]
            yield leaves

    def _reversals(self, timetable: Timetable) -> Iterator[tuple[LegId, LegId]]:
        """The pairs of legs that use a section the other way round."""
        for queue in self._queues:
            order, since, highest = _order(queue, timetable), 0, 0
            for place, old in enumerate(order):
                highest = max(highest, old)
                if highest == place:  # No leg has moved past this place.
                    pairs = combinations(order[since : place + 1], 2)
                    yield from ((queue[a], queue[b]) for a, b in pairs if a > b)
                    since = place + 1

    def _as_shown(self, timetable: Timetable, legs: Iterable[LegId]) -> _Leaves:
        leaves = [list(times) for times in timetable.leaves]
        for train, at in legs:
            if not self.problem.journeys[train].legs[at].begun:
                leaves[train][at] = self._shown[LegId(train, at)]
        return leaves

    def _run(self, leaves: _Leaves) -> Iterator[Timetable]:
        """The timetable in this order, if there is one."""
        with suppress(NoTimetable):
            yield PlannedOrder(Timetable.of_legs(self.problem, leaves)).run(early=True)

    def _is_as_good(self, timetable: Timetable, other: Timetable) -> bool:
        return self._figures(timetable) <= self._figures(other) and not check(timetable, limit=1)

    def _figures(self, timetable: Timetable) -> tuple[Number, int]:
        return self.goal.value(timetable), sum(timetable.arrivals)


def _legs(problem: Problem) -> Iterator[tuple[tuple[str, int, str], LegId]]:
    for number, (train, journey) in enumerate(zip(problem.trains, problem.journeys, strict=True)):
        for at, leg in enumerate(journey.legs):
            station = problem.line.points[leg.route.origin]
            yield (train.name, train.direction, station), LegId(number, at)


def _order(queue: list[LegId], timetable: Timetable) -> list[int]:
    """The places in `queue`, in the order in which `timetable` sends those legs."""
    times = [timetable.leaves[train][at] for train, at in queue]
    return sorted(range(len(queue)), key=times.__getitem__)


def _joined(pairs: Iterable[tuple[int, int]]) -> list[set[int]]:
    """The groups of trains that these pairs connect."""
    groups: list[set[int]] = []
    for pair in map(set, pairs):
        met = [group for group in groups if group & pair]
        groups = [*(group for group in groups if not group & pair), pair.union(*met)]
    return groups
