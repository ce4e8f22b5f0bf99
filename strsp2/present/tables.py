"""Results as tables of text, for a page, a report or a terminal."""

from collections.abc import Iterable

import pandas as pd

from strsp2.base.fields import Number
from strsp2.base.times import format_duration, format_minutes_seconds
from strsp2.planning.explaining.capacity import line_capacity, section_capacities, tightest_section
from strsp2.railway.line import UNLIMITED, Family, Line, Segment
from strsp2.railway.objectives import OBJECTIVES, Objective
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.services.sets import set_names
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train


def timetable_frame(timetable: Timetable) -> pd.DataFrame:
    """Columns that say nothing about this list, such as due times if it has none, are left out."""
    problem, runs = timetable.problem, timetable.runs
    points, loops = problem.line.points, set(problem.line.loops)
    has_short_workings = any(loops.intersection(run.journey.route) for run in runs)

    sets = set_names(problem)

    def at(seconds: int | None) -> str:
        return "" if seconds is None else problem.time_text(seconds)

    columns = {
        "Train": [run.train.name for run in runs],
        "From": [points[run.journey.route.origin] for run in runs],
        "To": [points[run.journey.route.destination] for run in runs],
        "Type": [run.train.type for run in runs],
        "Length (m)": [_figure(run.train.length_m) for run in runs],
        "Weight": [str(run.train.weight) for run in runs],
        "Ready": [at(run.journey.ready) for run in runs],
        "Departs": [at(run.departure) for run in runs],
        "Arrives": [at(run.arrival) for run in runs],
        "Due": [at(run.train.due) for run in runs],
        "Late by": [format_duration(run.tardiness) if run.tardiness else "" for run in runs],
        "Set": [sets.get(run.train.name, "") for run in runs],
        "After": [run.train.after for run in runs],
        "Longest wait": [_own_limit(run.train) for run in runs],
        "Waiting": [timetable.reason(run) for run in runs],
    }
    if not has_short_workings:
        del columns["To"]
    if len(set(columns["Weight"])) == 1:
        del columns["Weight"]
    return pd.DataFrame({name: cells for name, cells in columns.items() if any(cells)})


def _figure(number: float | None) -> str:
    return f"{number:g}" if number else ""


def _own_limit(train: Train) -> str:
    if train.max_wait is None:
        return ""
    return format_duration(train.max_wait) if train.max_wait else "pinned"


def line_frame(line: Line) -> pd.DataFrame:
    """A row a point, with the track from there to the next. Unused columns are left out."""
    points = range(len(line.points))

    def times(seconds: Iterable[int | None]) -> list[str]:
        return [format_minutes_seconds(time) if time else "" for time in seconds]

    def running(segment: Segment, kind: str) -> str:
        both = times(segment.time(Family(kind, way)) for way in DIRECTIONS)
        return " out, ".join(both) + " back" if both[0] != both[1] else both[0]

    columns = {
        "Station": list(line.points),
        "Tracks": [_tracks(line, point) for point in points],
        "Loop length (m)": [_figure(station.loop_length_m) for station in line.stations],
        "Entry gap": times(map(line.entry_gap, points)),
        "Km to the next": [_figure(segment.length_km) for segment in line.segments],
        "Track to the next": ["double" if s.double_track else "" for s in line.segments],
    }
    for kind in ("", *line.types):
        of_type = f", {kind}" if kind else ""
        columns[f"Time to the next{of_type}"] = [running(each, kind) for each in line.segments]
        for name, at, places in (
            ("Starting", line.starting, points[:-1]),
            ("Braking", line.braking, points[:-1]),
            ("Least stop", line.stop, points),
            ("Approach", line.approach, points),
        ):
            usual, own = (times(at(place, each) for place in places) for each in ("", kind))
            if not kind or own != usual:
                pairs = zip(own, usual, strict=True)
                columns[name + of_type] = [
                    time or ("none" if other else "") for time, other in pairs
                ]
    used = {name: pd.Series(cells) for name, cells in columns.items() if any(cells)}
    return pd.DataFrame(used).fillna("")


def _tracks(line: Line, point: int) -> str:
    if not line.is_loop(point):
        return "" if line.has_signal(point) else "no signal"
    count = "any number" if line.tracks[point] == UNLIMITED else str(line.tracks[point])
    return count if line.has_sidings(point) else f"{count}, no sidings"


def relevant_objectives(*problems: Problem) -> list[Objective]:
    """The objectives whose measures say something new about any of these lists."""
    trains = [train for problem in problems for train in problem.trains]
    due, weights = any(t.due is not None for t in trains), any(t.weight != 1 for t in trains)
    return [
        goal
        for goal in OBJECTIVES.values()
        if (due or not goal.needs_due_times) and (weights or not goal.weighted)
    ]


def change_text(goal: Objective, change: Number, problem: Problem) -> str:
    """A difference between two scores, with its sign."""
    amount = max(change, -change)
    size = format_duration(amount) if goal.is_a_time else goal.format(amount, problem)
    return f"{'-' if change < 0 else '+'}{size}" if change else "same"


def capacity_frame(problem: Problem) -> pd.DataFrame:
    """Trains an hour, a row a train type."""
    kinds = "", *problem.line.types
    return _capacities("Train type", ((k or "Default", line_capacity(problem, k)) for k in kinds))


def sections_frame(problem: Problem) -> pd.DataFrame:
    """Trains of the default type an hour, a row a section."""
    names = list(map(problem.line.section_name, range(len(problem.line.sections))))
    names[tightest_section(problem)] += " (tightest)"
    return _capacities("Section", zip(names, section_capacities(problem), strict=True))


def _capacities(first: str, named: Iterable[tuple[str, Iterable[float]]]) -> pd.DataFrame:
    rows = [[name, *(f"{trains:.1f}" for trains in capacity)] for name, capacity in named]
    return pd.DataFrame(rows, columns=[first, "One way (1)", "One way (2)", "Alternating"])
