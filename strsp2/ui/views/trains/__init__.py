"""The views of the Trains page."""
