"""The names that `strsp2` exports. They keep working in every later release."""

from strsp2.base.errors import InputError, NoTimetable
from strsp2.io.gtfs.section import read_gtfs
from strsp2.io.importing import import_timetable
from strsp2.io.scenario.file import Scenario, read_scenario
from strsp2.io.tables.problem import read_problem, read_timetable
from strsp2.patterns import find_pattern
from strsp2.planning.delays.delayed_days import DelayedDays, LateStart
from strsp2.planning.delays.study import DelayStudy, study_delays
from strsp2.planning.explaining.capacity import line_capacity
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.solve import compare, solve
from strsp2.planning.solving.yardsticks import first_come_first_served
from strsp2.railway.checking.checker import Conflict, check
from strsp2.railway.line import Line, Segment
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.reports import Report
from strsp2.railway.season.calendar import Period, Season
from strsp2.railway.services.pattern import Pattern
from strsp2.railway.services.service import Service
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Call, Train

__all__ = [
    "Call",
    "Closure",
    "Conflict",
    "DelayStudy",
    "DelayedDays",
    "InputError",
    "LateStart",
    "Line",
    "NoTimetable",
    "Pattern",
    "Period",
    "Problem",
    "Report",
    "Result",
    "Scenario",
    "Season",
    "Segment",
    "Service",
    "Timetable",
    "Train",
    "check",
    "compare",
    "find_pattern",
    "first_come_first_served",
    "import_timetable",
    "line_capacity",
    "read_gtfs",
    "read_problem",
    "read_scenario",
    "read_timetable",
    "solve",
    "study_delays",
]
