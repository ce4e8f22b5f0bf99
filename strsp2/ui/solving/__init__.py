"""Solving in the background, while the page stays usable."""
