"""The engine for whole lines: a chain of sections, joined by loops."""
