"""A planner's questions: the best timetable, comparisons, capacity, why a train waits."""
