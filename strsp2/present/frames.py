"""Moved."""

from strsp2.present.tables import capacity_frame as capacity_frame
from strsp2.present.tables import change_text as change_text
from strsp2.present.tables import relevant_objectives
from strsp2.present.tables import sections_frame as sections_frame
from strsp2.present.tables import timetable_frame as timetable_frame

telling_objectives = relevant_objectives
