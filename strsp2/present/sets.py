"""A day's train sets for people."""

from collections import defaultdict

import pandas as pd

from strsp2.base.times import format_duration, format_time
from strsp2.railway.problem import Problem
from strsp2.railway.running.movement import tracks_needed
from strsp2.railway.services.sets import sets_of
from strsp2.railway.timetable import Timetable


def counted_sets(count: int) -> str:
    return "1 set" if count == 1 else f"{count:,} sets"


def sets_frame(timetable: Timetable) -> pd.DataFrame:
    """A row a set. It has a column for the type only if a train has one."""
    problem, rows = timetable.problem, []
    for number, chain in enumerate(sets_of(problem), 1):
        first, last = chain[0], chain[-1]
        start, end = _ends(timetable, chain)
        leaves, arrives = timetable.departures[first], timetable.arrivals[last]
        running = sum(timetable.arrivals[at] - timetable.departures[at] for at in chain)
        rows.append(
            {
                "Set": str(number),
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
    for number, chain in enumerate(sets_of(problem), 1):
        if problem.journeys[chain[0]].route.origin != problem.journeys[chain[-1]].route.destination:
            start, end = _ends(timetable, chain)
            notes.append(f"Set {number} begins the day at {start} and ends it at {end}.")
    return notes


def overfull_notes(problem: Problem) -> list[str]:
    """A sentence for each station without sidings that has too few tracks for its standing sets."""
    line, journeys, standing = problem.line, problem.journeys, defaultdict(list)
    for train, journey in zip(problem.trains, journeys, strict=True):
        if train.after and not line.has_sidings(journey.route.origin):
            span = journeys[problem.index[train.after]].arrival, journey.ready
            standing[journey.route.origin].append(span)
    return [
        f"{counted_sets(needed)} stand at {line.points[point]} at once, which has no sidings and "
        f"room for {line.tracks[point]}. Clear a link there, so that a set goes to the depot."
        for point, spans in standing.items()
        if (needed := tracks_needed(spans)) > line.tracks[point]
    ]


def _ends(timetable: Timetable, chain: tuple[int, ...]) -> tuple[str, str]:
    journeys, points = timetable.problem.journeys, timetable.problem.line.points
    return points[journeys[chain[0]].route.origin], points[journeys[chain[-1]].route.destination]
