"""What a planner or a controller changes. Each change gives a new line, problem or plan."""
