"""Make each pruning rule and bound unsound in turn, and see that the tests notice.

python -m tests.mutants [ENGINE or ENGINE/NAME ...]

Each engine's module in this folder lists its `MUTANTS`. They are made in a copy of the project,
and their kernels run as plain Python, so none has to be compiled.
"""

import argparse
import importlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).parent
COPIED = ("strsp2", "tests", "benchmarks", "sample_data")
CAUGHT, MOST_SECONDS = "caught", 300
# A mutant that ends in one of these is not a working program, so its failure shows nothing.
BROKEN = re.compile(r"^E +(Name|UnboundLocal|Syntax|Indentation|Type|Attribute)Error", re.M)


def every_mutant():
    engines = sorted({path.stem for path in HERE.glob("[a-z]*.py")} - {"mutant", "test_mutants"})
    return {
        f"{engine}/{mutant.name}": mutant._replace(path=f"strsp2/solvers/{engine}/{mutant.path}")
        for engine in engines
        for mutant in importlib.import_module(f"tests.mutants.{engine}").MUTANTS
    }


def run_tests(tests, changed):
    """In a copy of the project in which the files `changed` have the text given."""
    with tempfile.TemporaryDirectory() as copy:
        for folder in COPIED:
            shutil.copytree(HERE.parents[1] / folder, Path(copy, folder))
        shutil.copy(HERE.parents[1] / "pyproject.toml", copy)
        for path, text in changed.items():
            Path(copy, path).write_text(text, encoding="utf-8")
        return subprocess.run(
            [sys.executable, "-m", "pytest", "-xq", "--tb=short", *tests],
            cwd=copy,
            env=os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": copy},
            capture_output=True,
            text=True,
            timeout=MOST_SECONDS if changed else None,
        )


def verdict(mutant):
    source = (HERE.parents[1] / mutant.path).read_text(encoding="utf-8")
    if source.count(mutant.old) != 1:
        return f"STALE: its text occurs {source.count(mutant.old)} times in {mutant.path}"
    try:
        run = run_tests(mutant.tests, {mutant.path: source.replace(mutant.old, mutant.new)})
    except subprocess.TimeoutExpired:
        return f"UNDECIDED after {MOST_SECONDS} s"
    if run.returncode == 0:
        return "SURVIVED"
    if run.returncode != 1 or BROKEN.search(run.stdout):
        return f"BROKEN:\n{run.stdout}{run.stderr}"
    return CAUGHT


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="an engine, or engine/mutant; all by default")
    parser.add_argument("--jobs", type=int, default=2, help="mutants at a time")
    options = parser.parse_args()
    mutants = every_mutant()
    if unknown := set(options.names) - {*mutants, *(name.split("/")[0] for name in mutants)}:
        parser.error(f"no such mutant: {', '.join(unknown)}. There are: {', '.join(mutants)}")
    if wanted := set(options.names):
        mutants = {name: m for name, m in mutants.items() if wanted & {name, name.split("/")[0]}}
    unmutated = run_tests(sorted({test for m in mutants.values() for test in m.tests}), {})
    if unmutated.returncode:
        sys.exit(f"The tests fail without a mutant:\n{unmutated.stdout}{unmutated.stderr}")
    caught = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        for name, found in zip(mutants, pool.map(verdict, mutants.values()), strict=True):
            print(f"{name:<50}{found}", flush=True)
            caught += found == CAUGHT
    print(f"{caught} of {len(mutants)} mutants caught.")
    sys.exit(caught < len(mutants))


if __name__ == "__main__":
    main()
