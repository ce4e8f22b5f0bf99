"""What everything uses: errors, limits, time, field checks and paths."""
