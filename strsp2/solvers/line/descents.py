"""The former name of `DepthFirst`."""

from strsp2.solvers.line.proofs import DepthFirst as Descents

__all__ = ["Descents"]
