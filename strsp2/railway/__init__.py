"""The railway and its rules: line, trains, problem, timetable, objectives and the checker."""
