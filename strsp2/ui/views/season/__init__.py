"""The views of the Season page."""
