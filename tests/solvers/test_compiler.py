"""Compiling, the cache on disk, and the faults of the machine that must not stop a solve."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from strsp2.solvers import cache, compiler, warmup
from strsp2.solvers.arrays import record
from strsp2.solvers.compiler import kernels_of
from strsp2.solvers.pattern.engine import PatternEngine

PROBE = """
import numpy
from strsp2.solvers import warmup
from strsp2.solvers.compiler import kernel

@kernel
def double(values):
    values[0] *= 2

def small_kernel():
    values = numpy.array([21])
    double(values.copy())
    double.compile()
    double(values)
    print(values[0], "compiled" if double.compiled.stats.cache_misses else "loaded")
"""


def probe(code, before="", **env):
    command = [sys.executable, "-c", before + PROBE + code]
    env = {name: str(value) for name, value in (os.environ | env).items() if value is not None}
    return subprocess.check_output(command, env=env, text=True).strip()


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path


def test_the_rehearsals_reach_every_kernel_and_a_second_process_finds_them_on_disk():
    warmup.load()
    assert probe("print(warmup.is_compiled())") == "True"


def double(values):
    values[0] *= 2


def run_afresh():
    """As a new process would. Return whether it had to compile."""
    fresh, values = compiler.Kernel(double), np.array([21])
    fresh(values.copy())
    fresh.compile()
    fresh(values)
    assert values[0] == 42
    return bool(fresh.compiled.stats.cache_misses)


def test_a_kernel_is_plain_python_until_another_process_has_compiled_it(root):
    early, values = compiler.Kernel(double), np.array([1])
    early(values)
    assert (values[0], early.compiled.signatures) == (2, [])
    assert run_afresh()
    early(values)
    assert (values[0], sum(early.compiled.stats.cache_hits.values())) == (4, 1)


def test_plain_python_widens_narrow_integers_as_compiled_code_does(root):
    def shift(rows, narrow):
        rows[1, 0] = rows[0, 0]
        rows[1, 0].time += narrow[1:][0] << 8

    rows = np.ones((2, 1), record("time"))
    compiler.Kernel(shift)(rows, np.array([0, 2**30], np.int32))
    assert rows["time"].tolist() == [[1], [2**38 + 1]]


def test_with_nowhere_to_cache_the_kernels_still_compile(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "below"))
    assert [run_afresh(), run_afresh()] == [True, True]


def test_truncated_files_are_compiled_again_and_mended(root):
    run_afresh()
    for ending in ("nbi", "nbc"):
        (path,) = root.rglob(f"*.{ending}")
        path.write_bytes(path.read_bytes()[:40])
        assert run_afresh()
    assert not run_afresh()


def test_a_failed_write_does_not_stop_a_solve(root, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile._save_data", full)
    assert [run_afresh(), run_afresh()] == [True, True]


def test_importing_creates_no_folder(root):
    probe("")
    assert list(root.iterdir()) == []


@pytest.mark.skipif(os.name != "posix", reason="it takes the user out of the password database")
def test_without_a_home_folder_it_imports_and_solves(tmp_path):
    before = f"import os, pwd; os.chdir({str(tmp_path)!r}); pwd.getpwuid = {{}}.__getitem__\n"
    unset = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "NUMBA_CACHE_DIR"])
    assert probe("small_kernel()", before, **unset) == "42 compiled"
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
    return cache.fingerprint(scope["entry"].compiled)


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
    assert said == ["42 compiled", "42 loaded"]
    assert [folder.exists() for folder in (unused, in_use, foreign)] == [False, True, True]


def test_a_solve_does_not_wait_for_the_compiler_which_outlives_it(root):
    code = (
        "import strsp2; from strsp2.io.samples import samples;"
        "result = strsp2.solve(samples()['loops'].read(), time_limit=600, compile_first=False);"
        "print(result.optimal, warmup.is_compiled(warmup.LineEngine), warmup._compilers[0].pid)"
    )
    optimal, is_compiled, compiler_id = probe(code).split()
    os.kill(int(compiler_id), signal.SIGTERM)  # This raises if it has not outlived the solve.
    assert (optimal, is_compiled) == ("True", "False")


def test_no_second_compiler_is_started_while_one_is_at_work(tmp_path, monkeypatch):
    first = kernels_of("pattern")[0].cache
    monkeypatch.setattr(first, "folder", tmp_path)
    monkeypatch.setattr(warmup, "_compilers", [])
    with first.locked("compiler"):
        waiting = warmup._compiler.__wrapped__(PatternEngine)
        assert (waiting.is_alive(), warmup._compilers) == (True, [])
    waiting.join(60)
    assert not (waiting.is_alive() or first.is_locked("compiler"))
