"""Records as the editors show them. Each function gives texts by their names in `Tables`."""

from collections.abc import Sequence
from typing import Any

from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import duration_cell
from strsp2.io.cells.moments import time_cell
from strsp2.io.files.grid import Sheet, cell_text
from strsp2.io.tables.calendar import calendar_sheet
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.closures import closures_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.reports import reports_sheet
from strsp2.io.tables.services import services_sheet
from strsp2.io.tables.trains import trains_sheet
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.season.calendar import Season
from strsp2.railway.services.service import Service
from strsp2.ui.drafts.columns import TABLES
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.grid_table import LINE_FIELDS

Texts = dict[str, Any]


def blank(name: str) -> EditorText:
    return TABLES[name].completed(EditorText())


def of_problem(problem: Problem) -> Texts:
    """All but its time now and its reports."""
    step = problem.time_step if problem.time_step > 1 else None
    trains = EditorText.of(trains_sheet(problem, as_text=True, editor=True))
    if not (problem.line.loops or any(train.calls for train in problem.trains)):
        trains = trains.without(["to"])
    return of_line(problem.line) | {
        "trains": TABLES["trains"].completed(trains),
        "closures": closures_text(problem),
        "calls": _text("calls", calls_sheet(problem, as_text=True)),
        "clearance": format_minutes_seconds(problem.clearance),
        "crossing_margin": format_minutes_seconds(problem.crossing_margin),
        "max_wait": cell_text(duration_cell(problem.max_wait, as_text=True)),
        "first_day": problem.first_day,
        "time_step": cell_text(duration_cell(step, as_text=True)),
    }


def of_past(problem: Problem) -> Texts:
    if problem.now is None:
        return {"now": "", "reports": blank("reports")}
    now = cell_text(time_cell(problem.now, problem, as_text=True))
    return {"now": now, "reports": _text("reports", reports_sheet(problem, True))}


def of_line(line: Line) -> Texts:
    ends = {name: cell_text(getattr(line, name)) for name in LINE_FIELDS if name != "from"}
    segments = _text("line", line_sheet(line, as_text=True))
    return ends | {"line": segments, "station_1": line.points[0]}


def of_services(services: Sequence[Service]) -> Texts:
    return {"services": _text("services", services_sheet(services, as_text=True, editor=True))}


def of_season(season: Season) -> Texts:
    plain = {name: getattr(season, name) for name in ("kinds", "operator", "url", "timezone")}
    return plain | {"calendar": _text("calendar", calendar_sheet(season.calendar))}


def closures_text(problem: Problem) -> EditorText:
    return _text("closures", closures_sheet(problem, as_text=True, editor=True))


def _text(name: str, sheet: Sheet) -> EditorText:
    return TABLES[name].completed(EditorText.of(sheet))
