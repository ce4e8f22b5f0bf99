"""Provably optimal timetables for a single track between two stations.

The names exported here keep working in every later release. Submodules may change.
"""

from strsp2.baseline import first_come_first_served
from strsp2.capacity import line_capacity
from strsp2.check import Conflict, check
from strsp2.errors import InputError
from strsp2.io.gtfs.section import read_gtfs
from strsp2.io.problem import read_problem, read_timetable
from strsp2.io.scenario import Scenario, read_scenario
from strsp2.model import Closure, Line, Problem, Segment, Train
from strsp2.result import Result
from strsp2.solve import compare, solve
from strsp2.timetable import Timetable

__all__ = [
    "Closure",
    "Conflict",
    "InputError",
    "Line",
    "Problem",
    "Result",
    "Scenario",
    "Segment",
    "Timetable",
    "Train",
    "check",
    "compare",
    "first_come_first_served",
    "line_capacity",
    "read_gtfs",
    "read_problem",
    "read_scenario",
    "read_timetable",
    "solve",
]
