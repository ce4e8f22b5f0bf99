"""Timetables, comparisons and conflicts as tables to hand on."""

from collections.abc import Sequence
from decimal import Decimal

from strsp2.base.fields import Number
from strsp2.io.cells.moments import time_cell, time_header
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.files.workbook import write_workbook
from strsp2.io.tables.closures import closures_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.trains import train_cells, trains_sheet
from strsp2.planning.comparison import Entry
from strsp2.railway.checker import Conflict
from strsp2.railway.objectives import OBJECTIVES, Objective, Penalty
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable


def timetable_sheet(timetable: Timetable) -> Sheet:
    """A row a train, by departure. It reads back both as a train list and as a plan."""
    problem, line = timetable.problem, timetable.problem.line
    header = [
        *trains_sheet(problem)[0],
        *(time_header(name, problem) for name in ("departure", "arrival")),
        *("wait (min)", "late by (min)", "reason"),
        *(time_header(f"passes {name}", problem) for name in line.points[1:-1]),
    ]
    rows = [
        [
            *train_cells(run.train, problem),
            *(time_cell(time, problem) for time in (run.departure, run.arrival)),
            *(_minutes(run.wait), _minutes(run.tardiness), timetable.reason(run)),
            *(
                time_cell(run.departure + after, problem)
                for after in line.passing_times(run.train.family)[1:-1].tolist()
            ),
        ]
        for run in timetable.runs
    ]
    return [header, *rows]


def timetable_workbook(timetable: Timetable) -> bytes:
    """The timetable with the tables that it was made from, each of which can be read again."""
    problem = timetable.problem
    sheets = {
        "Timetable": timetable_sheet(timetable),
        "Trains": trains_sheet(problem),
        "Line": line_sheet(problem.line),
    }
    return write_workbook(
        sheets | ({"Closures": closures_sheet(problem)} if problem.closures else {})
    )


def comparison_sheet(entries: Sequence[Entry], problem: Problem) -> Sheet:
    """A row a timetable and a column a measure, with numbers that a spreadsheet can work with."""
    goals = OBJECTIVES.values()
    header: list[Cell] = ["timetable", "status", *(_measure_header(g, problem) for g in goals)]
    rows = (
        [entry.label, entry.status, *(_measure(g, entry.scores[g.name], problem) for g in goals)]
        for entry in entries
    )
    return [header, *rows]


def conflicts_sheet(conflicts: Sequence[Conflict], problem: Problem) -> Sheet:
    header: list[Cell] = ["kind", "train", "other train", "where"]
    header += [time_header("when", problem), "short by (min)", "conflict"]
    rows: Sheet = [
        [
            *(c.kind, c.trains[-1], "".join(c.trains[:-1]), problem.line.segment_name(c.segment)),
            *(time_cell(c.start, problem), _minutes(c.seconds), c.message),
        ]
        for c in conflicts
    ]
    return [header, *rows]


def _measure_header(goal: Objective, problem: Problem) -> str:
    if goal.is_a_time:
        return time_header(goal.measure, problem)
    return goal.measure + ("" if goal.penalty is Penalty.LATE else " (min)")


def _measure(goal: Objective, shown: Number, problem: Problem) -> Cell:
    if goal.is_a_time:
        return time_cell(int(shown), problem)
    return shown if goal.penalty is Penalty.LATE else _minutes(shown)


def _minutes(seconds: Number) -> Decimal:
    return Decimal(f"{seconds / 60:.2f}".rstrip("0").rstrip("."))
