"""One small change that makes a pruning rule or a bound unsound."""

from typing import NamedTuple


class Mutant(NamedTuple):
    """`old` must occur once in `path`, which is relative to the engine's folder.

    `tests` are pytest's names for the tests that must catch it. They run as plain Python.
    """

    name: str
    path: str
    old: str
    new: str
    tests: tuple[str, ...]
