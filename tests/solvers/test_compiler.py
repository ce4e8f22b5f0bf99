"""Compiling, the cache on disk, and the faults of the machine that must not stop a solve."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from strsp2.solvers import cache, compiler, warmup

PROBE = """
import numpy
from strsp2 import *
from strsp2.solvers import cache, warmup
from strsp2.solvers.section import slots
from strsp2.solvers.section.reduction import reduce

def small_kernel():
    machine = reduce(Problem(Line([5]), [Train('A', 1), Train('B', 2)])).machine
    starts = slots.fill_slots(machine, numpy.arange(2), slots.Clock())
    print(starts, "compiled" if slots._place.stats.cache_misses else "loaded")
"""


def probe(code, before="", **env):
    command = [sys.executable, "-c", before + PROBE + code]
    env = {name: str(value) for name, value in (os.environ | env).items() if value is not None}
    return subprocess.check_output(command, env=env, text=True).strip()


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path


def test_a_second_process_loads_the_kernels_from_disk():
    warmup.load()
    code = (
        "from strsp2.solvers.line.search.steps import run_steps; warmup.load();"
        "print(warmup.is_cached(), len(run_steps.stats.cache_misses)); small_kernel()"
    )
    assert probe(code).split("\n") == ["True 0", "[0 5] loaded"]


def test_with_nowhere_to_cache_the_kernels_still_compile(tmp_path):
    (tmp_path / "file").touch()
    code = "print(slots._place._cache.folder, end=' '); small_kernel()"
    assert probe(code, NUMBA_CACHE_DIR=tmp_path / "file" / "below") == "None [0 5] compiled"


def test_truncated_files_are_compiled_again_and_mended(root):
    probe("small_kernel()")
    for ending in ("nbi", "nbc"):
        (path,) = root.rglob(f"*.{ending}")
        path.write_bytes(path.read_bytes()[:40])
        assert probe("small_kernel()") == "[0 5] compiled"
    assert probe("small_kernel()") == "[0 5] loaded"


def test_a_failed_write_does_not_stop_a_solve(root):
    code = (
        "from numba.core.caching import IndexDataCacheFile\n"
        "def full(*_): raise OSError(28, 'No space left on device')\n"
        "IndexDataCacheFile._save_data = full; small_kernel()"
    )
    assert probe(code) == "[0 5] compiled"


def test_importing_creates_no_folder(root):
    probe("")
    assert list(root.iterdir()) == []


@pytest.mark.skipif(os.name != "posix", reason="it takes the user out of the password database")
def test_without_a_home_folder_it_imports_and_solves(tmp_path):
    before = f"import os, pwd; os.chdir({str(tmp_path)!r}); pwd.getpwuid = {{}}.__getitem__\n"
    unset = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "NUMBA_CACHE_DIR"])
    assert probe("small_kernel()", before, **unset) == "[0 5] compiled"
    assert list(tmp_path.iterdir()) == []


KERNEL = """
from typing import NamedTuple
from strsp2.solvers.compiler import inlined, kernel
STEP, UNREAD = 1, 1
class Pair(NamedTuple):
    low: int
    high: int
@inlined
def helper(value): return value + STEP
@kernel
def entry(pair: Pair): return helper(pair.low) * 2
"""


def fingerprint(source, path="here.py"):
    scope = {"__name__": cache.__name__}
    exec(compile(source, path, "exec"), scope)
    compiler._KERNELS.remove(scope["entry"])
    return cache.fingerprint(scope["entry"])


def test_the_folder_is_named_after_the_processor_and_all_that_a_kernel_reads(monkeypatch):
    edits = [("= 1, 1", "= 2, 1"), ("+ STEP", "- STEP"), ("* 2", "* 3"), ("high", "other")]
    names = {fingerprint(KERNEL), *(fingerprint(KERNEL.replace(*edit)) for edit in edits)}
    monkeypatch.setattr(cache.binding, "get_host_cpu_name", lambda: "another")
    assert len(names | {fingerprint(KERNEL)}) == 6


def test_the_folder_is_not_named_after_paths_comments_or_what_a_kernel_does_not_read():
    edited = "# Moved down.\n" + KERNEL.replace("= 1, 1", "= 1, 2").replace("value", "number")
    assert fingerprint(edited, "elsewhere.py") == fingerprint(KERNEL)


def test_of_two_processes_that_need_a_kernel_one_compiles_it_and_unused_folders_go(root):
    unused, in_use, foreign = (root / n for n in ("kernels-0123", "kernels-other-1", "notes"))
    for folder in (unused, in_use, foreign):
        folder.mkdir()
    for folder in (unused, foreign):
        os.utime(folder, (0, time.time() - 40 * 86_400))
    with ThreadPoolExecutor(2) as pool:
        said = sorted(pool.map(probe, ["small_kernel()"] * 2))
    assert said == ["[0 5] compiled", "[0 5] loaded"]
    assert [folder.exists() for folder in (unused, in_use, foreign)] == [False, True, True]


def test_leaving_while_the_kernels_compile_prints_nothing(root):
    # Exit handlers run last to first, so these joins come after the compilers are ended.
    # The exit code of an ended process is 1 on Windows, and must not be taken for a failure.
    code = (
        "import atexit, subprocess, sys, time; sys.stderr = sys.stdout;"
        "wait = subprocess.Popen.wait; subprocess.Popen.wait = lambda self: wait(self) and 1;"
        "atexit.register(lambda: print([t.join() for t in loaders] and slots._place.signatures));"
        "loaders = warmup.load_in_background(); time.sleep(0.5); print(warmup.is_cached())"
    )
    assert probe(code).split() == ["False", "[]"]
