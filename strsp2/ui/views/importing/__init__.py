"""The review of an import, on the Trains page."""
