"""What a controller must do differently from the printed plan, to run a timetable."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from strsp2.railway.changes.replanning import printed_plan
from strsp2.railway.running.journey import Leg
from strsp2.railway.running.movement import running_line
from strsp2.railway.timetable import Run, Timetable


class Order(NamedTuple):
    """`time` is when it takes effect at `station`."""

    time: int
    station: str
    trains: tuple[str, ...]
    text: str


def orders(timetable: Timetable) -> list[Order]:
    """Holds, crossings that move, and trains that change places, in order of time.

    Nothing is said of what has happened by `now`, nor of a train that is merely late.
    """
    return sorted([*_holds(timetable), *_changes_of_order(timetable)])


def _holds(timetable: Timetable) -> Iterator[Order]:
    problem = timetable.problem
    for run in timetable.runs:
        for hold in run.holds:
            name, station = run.train.name, problem.line.points[hold.point]
            place = "outside" if hold.kind == "outside" else "at"
            text = f"Hold {name} {place} {station} until {problem.time_text(hold.end)}"
            yield Order(hold.start, station, (name,), text)


def _changes_of_order(timetable: Timetable) -> Iterator[Order]:
    """One order for each stretch of the line over which a train now goes before another."""
    plan = printed_plan(timetable.problem)
    runs, planned = ({run.train.name: run for run in each.runs} for each in (timetable, plan))
    for (first, second), sections in _now_ahead(runs, planned).items():
        legs = runs[first].journey.legs
        is_ahead = [leg.section in sections for leg in legs]
        for ahead, numbers in groupby(range(len(legs)), is_ahead.__getitem__):
            stretch = list(numbers)
            start, end = legs[stretch[0]], legs[stretch[-1]]
            if ahead and not _has_entered(runs[second], start, end):
                time = max(runs[first].leaves[stretch[0]], timetable.problem.now or 0)
                planned_at_start = _meet(planned[first], planned[second], start.route.origin)
                yield _order(runs[first], runs[second], start, end, time, planned_at_start)


def _now_ahead(runs: dict[str, Run], planned: dict[str, Run]) -> dict[tuple[str, str], set[int]]:
    """For a train and one that the plan sends before it, the sections in which it goes first."""
    tracks = defaultdict(list)
    for name, run in runs.items():
        for leg, time, printed in zip(
            run.journey.legs, run.leaves, planned[name].leaves, strict=True
        ):
            tracks[running_line(leg, run.line)].append(
                (time if leg.left is None else leg.left, printed, name)
            )
    found = defaultdict(set)
    for (section, _), users in tracks.items():
        gone: list[tuple[int, str]] = []  # in the order of the plan
        for _, printed, name in sorted(users):
            turn = bisect_right(gone, printed, key=lambda each: each[0])
            for _, other in gone[turn:]:
                found[other, name].add(section)
            gone.insert(turn, (printed, name))
    return found


def _has_entered(run: Run, start: Leg, end: Leg) -> bool:
    return any(
        leg.begun and leg.section in (start.section, end.section) for leg in run.journey.legs
    )


def _order(
    first: Run, second: Run, start: Leg, end: Leg, time: int, planned_at_start: bool
) -> Order:
    names = one, other = first.train.name, second.train.name
    here, there = first.line.points[start.route.origin], first.line.points[end.route.destination]
    if first.train.direction == second.train.direction:
        text = f"{one} goes ahead of {other} from {here}"
    elif _meet(first, second, end.route.destination):
        text = f"{one} and {other} cross at {there}"
        text += f", not at {here}" if planned_at_start else ""
    else:
        text = f"{one} goes from {here} without waiting for {other}"
    return Order(time, here, names, text)


def _meet(one: Run, other: Run, point: int) -> bool:
    """Whether both are there at once."""
    visits = [visit for run in (one, other) for visit in run.visits if visit.point == point]
    stays = [[time for time in visit[1:] if time is not None] for visit in visits]
    return max(map(min, stays)) <= min(map(max, stays))
