import os
import subprocess
import sys

from strsp2.solvers import warmup

PROBE = """
from strsp2.solvers import compiler
from strsp2.solvers.section import slots
from strsp2.solvers import warmup
{}
"""


def probe(code, **env):
    command = [sys.executable, "-c", PROBE.format(code)]
    return subprocess.check_output(command, env=os.environ | env, text=True).strip()


def test_a_second_process_loads_the_kernels_from_disk():
    warmup.load()
    code = "warmup.load(); print(warmup.is_cached(), len(slots._place.stats.cache_misses))"
    assert probe(code) == "True 0"


def test_with_nowhere_to_cache_the_kernels_still_compile(tmp_path):
    (tmp_path / "file").touch()
    code = (
        "from strsp2 import *; from strsp2.solvers.section.reduction import reduce; import numpy;"
        "machine = reduce(Problem(Line([5]), [Train('A', 1), Train('B', 2)])).machine;"
        "print(compiler.cache_folder(), slots.fill_slots(machine, numpy.arange(2), slots.Clock()))"
    )
    assert probe(code, NUMBA_CACHE_DIR=str(tmp_path / "file" / "below")) == "None [0 5]"


def test_leaving_while_the_kernels_compile_prints_nothing(tmp_path):
    # Exit handlers run last to first, so this join comes after the compiler is ended.
    code = (
        "import atexit, sys, time; sys.stderr = sys.stdout;"
        "atexit.register(lambda: warmup.load_in_background().join());"
        "warmup.load_in_background(); time.sleep(1); print(warmup.is_cached())"
    )
    assert probe(code, NUMBA_CACHE_DIR=str(tmp_path)) == "False"
