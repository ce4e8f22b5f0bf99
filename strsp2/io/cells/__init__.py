"""From a grid's text to values: headers, times, durations, numbers and directions."""
