"""What a timetable means: capacity, reasons, the paper's machines, and orders."""
