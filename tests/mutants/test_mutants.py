"""`make mutants` is too slow for every run of the tests, but a stale mutant shows at once."""

import pytest

from tests.mutants.__main__ import HERE, every_mutant

MUTANTS = every_mutant()


@pytest.mark.parametrize("name", MUTANTS)
def test_its_text_is_in_the_code_once(name):
    mutant = MUTANTS[name]
    assert (HERE.parents[1] / mutant.path).read_text(encoding="utf-8").count(mutant.old) == 1
