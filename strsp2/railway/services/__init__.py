"""Regular services, their pattern, and the sets that work a day's trains."""
