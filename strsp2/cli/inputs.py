"""Moved to `options`."""

from strsp2.cli.options import scenario_of

__all__ = ["scenario_of"]
