"""A timetable as a railway issues it."""
