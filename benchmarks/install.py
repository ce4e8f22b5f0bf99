"""Right after an install: each sample on the command line, with no kernel compiled."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.markdown import print_table
from strsp2 import Scenario
from strsp2.io.samples import samples
from strsp2.io.scenario.file import write_scenario

# The command, but that it ends the compiler it starts, which would slow the next sample down.
_COMMAND = (
    "import sys; from strsp2.cli import main; from strsp2.solvers import warmup; "
    "main(sys.argv[1:]); warmup.stop_compiling()"
)


def run() -> None:
    rows = ([f"`{name}`", *_first_solve(Scenario(s.read()))] for name, s in samples().items())
    print_table(["`strsp2 solve`, nothing compiled", "Proven", "Seconds"], rows)
    seconds, _ = _with_empty_cache("-m", "strsp2.solvers.warmup")
    print(f"Compiling all three solvers, side by side: {seconds:.0f} s\n")


def _first_solve(scenario: Scenario) -> tuple[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "day.json")
        path.write_bytes(write_scenario(scenario))
        seconds, printed = _with_empty_cache("-c", _COMMAND, "solve", str(path), "--format", "json")
    return "yes" if json.loads(printed)["optimal"] else "no", f"{seconds:.1f}"


def _with_empty_cache(*arguments: str) -> tuple[float, bytes]:
    """The seconds that Python takes with these arguments, and what it prints."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        began, env = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
        done = subprocess.run(
            [sys.executable, *arguments], env=env, capture_output=True, check=True
        )
        return time.perf_counter() - began, done.stdout
