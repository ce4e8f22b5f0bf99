"""Which trains are at a loop together, in the words of a working timetable."""

from collections.abc import Iterator
from typing import NamedTuple

from strsp2.railway.timetable import Run, Timetable, Visit


class _Stay(NamedTuple):
    run: Run
    since: int
    until: int


def crossing_notes(timetable: Timetable) -> dict[tuple[str, int], str]:
    """By train and loop, such as "meets 102, 104; passed by IC 7"."""
    stays: dict[int, list[_Stay]] = {point: [] for point in timetable.problem.line.loops}
    for run in timetable.runs:
        for visit in (visit for visit in run.visits if visit.point in stays):
            stays[visit.point].append(_stay(run, visit))
    notes: dict[tuple[str, int], dict[str, list[str]]] = {}
    for point, here in stays.items():
        for first, second in _together(here):
            names = first.run.train.name, second.run.train.name
            for at, verb in enumerate(_verbs(first, second, point)):
                notes.setdefault((names[at], point), {}).setdefault(verb, []).append(names[1 - at])
    return {
        key: "; ".join(f"{verb} {', '.join(others)}" for verb, others in said.items())
        for key, said in notes.items()
    }


def _together(stays: list[_Stay]) -> Iterator[tuple[_Stay, _Stay]]:
    """Each two that overlap, in the order of their arrival."""
    standing: list[_Stay] = []
    for stay in sorted(stays, key=lambda stay: (stay.since, -stay.until)):
        standing = [other for other in standing if other.until >= stay.since]
        yield from ((other, stay) for other in standing)
        standing.append(stay)


def _stay(run: Run, visit: Visit) -> _Stay:
    times = [time for time in (visit.arrival, visit.departure) if time is not None]
    return _Stay(run, times[0], times[-1])


def _verbs(first: _Stay, second: _Stay, point: int) -> tuple[str, ...]:
    """What each does to the other, of two trains that are at a loop together."""
    routes = [stay.run.journey.route for stay in (first, second)]
    if routes[0].direction != routes[1].direction:
        return "meets", "meets"
    if second.until < first.until and point != routes[1].destination:
        return "passed by", "passes"
    return ()
