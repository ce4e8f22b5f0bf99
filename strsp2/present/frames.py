"""Results as tables of text, for a page, a report or a terminal."""

from collections.abc import Sequence

import pandas as pd

from strsp2.base.fields import Number
from strsp2.base.times import format_duration, format_time
from strsp2.planning.capacity import line_capacity, section_capacities, tightest_section
from strsp2.planning.comparison import Entry, Move
from strsp2.railway.objectives import OBJECTIVES, Objective
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train


def timetable_frame(timetable: Timetable) -> pd.DataFrame:
    """Columns that say nothing about this list, such as due times if it has none, are left out."""
    problem, runs = timetable.problem, timetable.runs
    points, loops = problem.line.points, set(problem.line.loops)
    is_short = any(loops.intersection(run.journey.route) for run in runs)

    def at(seconds: int | None) -> str:
        return "" if seconds is None else format_time(seconds, problem.time_style)

    columns = {
        "Train": [run.train.name for run in runs],
        "From": [points[run.journey.route.origin] for run in runs],
        "To": [points[run.journey.route.destination] if is_short else "" for run in runs],
        "Type": [run.train.type for run in runs],
        "Weight": [str(run.train.weight) for run in runs],
        "Ready": [at(run.journey.ready) for run in runs],
        "Departs": [at(run.departure) for run in runs],
        "Arrives": [at(run.arrival) for run in runs],
        "Due": [at(run.train.due) for run in runs],
        "Late by": [format_duration(run.tardiness) if run.tardiness else "" for run in runs],
        "After": [run.train.after for run in runs],
        "Longest wait": [_own_limit(run.train) for run in runs],
        "Waiting": [timetable.reason(run) for run in runs],
    }
    return pd.DataFrame(
        {
            name: cells
            for name, cells in columns.items()
            if (set(cells) != {"1"} if name == "Weight" else any(cells))
        }
    )


def _own_limit(train: Train) -> str:
    if train.max_wait is None:
        return ""
    return format_duration(train.max_wait) if train.max_wait else "pinned"


def telling_objectives(*problems: Problem) -> list[Objective]:
    """The objectives whose measures say something new about any of these lists."""
    trains = [train for problem in problems for train in problem.trains]
    due, weights = any(t.due is not None for t in trains), any(t.weight != 1 for t in trains)
    return [
        goal
        for goal in OBJECTIVES.values()
        if (due or not goal.needs_due_times) and (weights or not goal.weighted)
    ]


def scores_frame(entries: Sequence[Entry], goals: Sequence[Objective]) -> pd.DataFrame:
    """A row an entry, and after its label and status a column for each goal's measure."""
    rows = [
        [entry.label, entry.status]
        + [goal.format(entry.scores[goal.name], entry.timetable.problem) for goal in goals]
        for entry in entries
    ]
    return pd.DataFrame(rows, columns=["Timetable", "Status", *(goal.measure for goal in goals)])


def moves_frame(moves: Sequence[Move], problem: Problem) -> pd.DataFrame:
    def late(seconds: int) -> str:
        return f"{format_duration(seconds)} late" if seconds else "on time"

    rows = [
        [
            move.after.train.name,
            f"{format_duration(abs(move.seconds))} {'later' if move.seconds > 0 else 'earlier'}",
            " → ".join(format_time(run.departure, problem.time_style) for run in move),
            " → ".join(format_time(run.arrival, problem.time_style) for run in move),
            " → ".join(late(run.tardiness) for run in move),
        ]
        for move in moves
    ]
    frame = pd.DataFrame(rows, columns=["Train", "Moves", "Departure", "Arrival", "Arrives"])
    return frame if problem.line.loops else frame.drop(columns="Arrival")


def change_text(goal: Objective, change: Number, problem: Problem) -> str:
    """A difference between two scores, with its sign."""
    amount = max(change, -change)
    size = format_duration(amount) if goal.is_a_time else goal.format(amount, problem)
    return f"{'-' if change < 0 else '+'}{size}" if change else "same"


def before_and_after_frame(before: Entry, after: Entry) -> pd.DataFrame:
    problem, columns = after.timetable.problem, {" ": ["Before", "After", "Change"]}
    for goal in telling_objectives(before.timetable.problem, problem):
        old, new = before.scores[goal.name], after.scores[goal.name]
        columns[goal.measure] = [
            *(goal.format(score, problem) for score in (old, new)),
            change_text(goal, new - old, problem),
        ]
    return pd.DataFrame(columns)


def capacity_frame(problem: Problem) -> pd.DataFrame:
    """Trains an hour, a row a train type."""
    rows = [
        [kind or "Default", *(f"{trains:.1f}" for trains in line_capacity(problem, kind))]
        for kind in ("", *problem.line.types)
    ]
    return pd.DataFrame(rows, columns=["Train type", "One way (1)", "One way (2)", "Alternating"])


def sections_frame(problem: Problem) -> pd.DataFrame:
    """Trains of the default type an hour, a row a section."""
    line, tightest = problem.line, tightest_section(problem)
    rows = [
        [
            line.section_name(at) + (" (tightest)" if at == tightest else ""),
            *(f"{trains:.1f}" for trains in capacity),
        ]
        for at, capacity in enumerate(section_capacities(problem))
    ]
    return pd.DataFrame(rows, columns=["Section", "One way (1)", "One way (2)", "Alternating"])
