"""A day's train sets for people."""

import pandas as pd

from strsp2.base.sentences import with_full_stop
from strsp2.base.times import format_duration, format_time
from strsp2.railway.checking.checker import check
from strsp2.railway.problem import Problem
from strsp2.railway.services.sets import set_names, sets_of
from strsp2.railway.timetable import Timetable

_MOST_CONFLICTS = 2000


def counted_sets(count: int) -> str:
    return "1 set" if count == 1 else f"{count:,} sets"


def named_sets(problem: Problem) -> list[tuple[str, tuple[int, ...]]]:
    """Each set's name and trains. If no train is linked, each has a set to itself."""
    names, chains = set_names(problem), enumerate(sets_of(problem), 1)
    return [(names.get(problem.trains[chain[0]].name, str(at)), chain) for at, chain in chains]


def sets_frame(timetable: Timetable) -> pd.DataFrame:
    """A row a set. It has a column for the type only if a train has one."""
    problem, rows = timetable.problem, []
    for name, chain in named_sets(problem):
        first, last = chain[0], chain[-1]
        start, end = _ends(timetable, chain)
        leaves, arrives = timetable.departures[first], timetable.arrivals[last]
        running = sum(timetable.arrivals[at] - timetable.departures[at] for at in chain)
        rows.append(
            {
                "Set": name,
                "Type": problem.trains[first].type,
                "Begins": f"{start} {format_time(leaves, problem.time_style)}",
                "Ends": f"{end} {format_time(arrives, problem.time_style)}",
                "On the way": format_duration(running),
                "Trains": ", ".join(problem.trains[at].name for at in chain),
            }
        )
    frame = pd.DataFrame(rows, columns=["Set", "Type", "Begins", "Ends", "On the way", "Trains"])
    return frame if any(frame["Type"]) else frame.drop(columns="Type")


def set_notes(timetable: Timetable) -> list[str]:
    """A sentence for each set that ends the day away from where it began."""
    problem, notes = timetable.problem, []
    for name, chain in named_sets(problem):
        if problem.journeys[chain[0]].route.origin != problem.journeys[chain[-1]].route.destination:
            start, end = _ends(timetable, chain)
            notes.append(
                with_full_stop(f"Set {name} begins the day at {start} and ends it at {end}")
            )
    return notes


def overfull_notes(problem: Problem) -> list[str]:
    """For each train that finds no track at its wanted time, where a linked set is standing."""
    standing = {
        (name, journey.route.origin)
        for train, journey in zip(problem.trains, problem.journeys, strict=True)
        if train.after and not problem.line.has_sidings(journey.route.origin)
        for name in (train.name, train.after)
    }
    conflicts = check(Timetable.at_ready_times(problem), _MOST_CONFLICTS) if standing else []
    return [
        f"{each.message} There are no sidings: clear a link, so that a set goes to the depot."
        for each in conflicts
        if each.kind == "full" and any((name, each.point) in standing for name in each.trains)
    ]


def _ends(timetable: Timetable, chain: tuple[int, ...]) -> tuple[str, str]:
    journeys, points = timetable.problem.journeys, timetable.problem.line.points
    return points[journeys[chain[0]].route.origin], points[journeys[chain[-1]].route.destination]
