"""The former name of depth_first.py."""

from strsp2.solvers.line.depth_first import DepthFirst as Descents

__all__ = ["Descents"]
