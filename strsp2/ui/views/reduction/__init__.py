"""The views of the Reduction page."""
