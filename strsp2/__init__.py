"""Provably optimal timetables for a single track between two stations."""
