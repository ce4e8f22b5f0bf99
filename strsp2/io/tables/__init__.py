"""The tables of a problem and of its results, read and written."""
