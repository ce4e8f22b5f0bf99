"""One small change that makes a pruning rule or a bound unsound."""

import re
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


def with_days_of(mutants, word, days):
    """`days`, and those on which a mutant is caught by the test with this word in its name."""
    tests = " ".join(test for mutant in mutants for test in mutant.tests)
    return list(dict.fromkeys([*days, *re.findall(rf"::\w*{word}\w*\[(.*?)]", tests)]))
