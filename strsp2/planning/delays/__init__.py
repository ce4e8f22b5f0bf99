"""How a timetable stands up to days of late starts."""
