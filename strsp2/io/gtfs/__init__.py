"""A line and its trains from a published GTFS timetable."""
