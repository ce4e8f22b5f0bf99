"""Kinds of day, and the calendar that gives each date one."""
