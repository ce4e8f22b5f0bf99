"""The views of the Line page."""
