"""The views of the Timetable page."""
