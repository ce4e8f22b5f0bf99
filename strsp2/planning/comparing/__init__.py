"""Timetables set against each other."""
