"""Algorithms for the single-machine problem, one a module."""
