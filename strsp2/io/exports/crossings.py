"""Which trains are at a loop together."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from strsp2.railway.timetable import Run, Timetable

Verb = Literal["meets", "passes", "passed by"]
# The other trains, by what a train does to them.
Crossings = dict[Verb, list[str]]


class _Stay(NamedTuple):
    """A train is at a loop from `arrives` until `leaves`, and its set from `since` to `until`."""

    run: Run
    arrives: int
    leaves: int
    since: int
    until: int


def crossings_of(timetable: Timetable) -> dict[tuple[str, int], Crossings]:
    """By train and loop."""
    found: dict[tuple[str, int], Crossings] = {}
    for point, stays in _stays(timetable).items():
        for first, second in _together(stays):
            names = first.run.train.name, second.run.train.name
            for at, verb in enumerate(_verbs(first, second, point)):
                found.setdefault((names[at], point), {}).setdefault(verb, []).append(names[1 - at])
    return found


def _stays(timetable: Timetable) -> dict[int, list[_Stay]]:
    """Where there are no sidings, a set keeps its track from one train to the next."""
    line, runs = timetable.problem.line, timetable.runs
    arrivals = {run.train.name: run.arrival for run in runs}
    goes_on = {run.train.after: run.departure for run in runs}
    stays: dict[int, list[_Stay]] = {point: [] for point in line.loops}
    for run in runs:
        for point, arrival, departure in (visit for visit in run.visits if visit.point in stays):
            since = arrives = run.departure if arrival is None else arrival
            until = leaves = run.arrival if departure is None else departure
            if arrival is None and not line.has_sidings(point):
                since = min(since, arrivals.get(run.train.after, since))
            if departure is None and not line.has_sidings(point):
                until = max(until, goes_on.get(run.train.name, until))
            stays[point].append(_Stay(run, arrives, leaves, since, until))
    return stays


def _together(stays: list[_Stay]) -> Iterator[tuple[_Stay, _Stay]]:
    """Each two that overlap, in the order in which their sets came."""
    standing: list[_Stay] = []
    for stay in sorted(stays, key=lambda stay: (stay.since, -stay.until)):
        standing = [other for other in standing if other.until >= stay.since]
        yield from ((other, stay) for other in standing)
        standing.append(stay)


def _verbs(first: _Stay, second: _Stay, point: int) -> tuple[Verb, ...]:
    """What each does to the other. A train does not meet the one that it forms."""
    one, other = first.run.train, second.run.train
    if one.name == other.after or other.name == one.after:
        return ()
    if one.direction != other.direction:
        return "meets", "meets"
    overtakes = first.arrives <= second.arrives and second.leaves < first.leaves
    if overtakes and point != second.run.journey.route.destination:
        return "passed by", "passes"
    return ()
