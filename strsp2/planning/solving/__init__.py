"""From a problem to a timetable: by an engine, by a dispatcher, or in the plan's order."""
