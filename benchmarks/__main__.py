"""`python -m benchmarks [SUITE ...]` prints the tables behind docs/benchmarks.md."""

import argparse
from importlib import import_module
from pathlib import Path

from strsp2.solvers import warmup

# Imported on demand: only some need the peers, and only the last two a browser.
SUITES = {
    "peers": ("peers", "run"),
    "jams": ("hard", "jams"),
    "types": ("hard", "types"),
    "growth": ("size", "growth"),
    "extremes": ("size", "extremes"),
    "line-peers": ("lines", "peers"),
    "physical": ("lines", "physical"),
    "line-days": ("lines", "days"),
    "line-growth": ("lines", "many_days"),
    "line-extremes": ("lines", "extremes"),
    "overload": ("lines", "overload"),
    "working": ("working", "run"),
    "replanning": ("replanning", "run"),
    "delays": ("delays", "run"),
    "pattern-peers": ("patterns", "peers"),
    "pattern-growth": ("patterns", "growth"),
    "pattern-questions": ("patterns", "questions"),
    "publishing": ("publishing", "run"),
    "refusals": ("refusals", "run"),
    "install": ("install", "run"),
    "dashboard": ("dashboard", "waits"),
    "memory": ("dashboard", "memory"),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}")
    parser.add_argument("--norway", type=Path, metavar="DIR", help="run the snapshots in it")
    parser.add_argument("--displib", type=Path, metavar="PATH", help="its problems' folder or zip")
    parser.add_argument(
        "--out", type=Path, default=Path("build/displib"), help="for DISPLIB's solution files"
    )
    parser.add_argument(
        "--imports", type=Path, nargs="+", metavar="FILE", help="the Romanian feed; editors' files"
    )
    arguments = parser.parse_args()
    has_files = arguments.norway or arguments.displib or arguments.imports
    chosen = arguments.suites or ([] if has_files else list(SUITES))
    if unknown := set(chosen) - set(SUITES):
        parser.error(f"no such suite: {', '.join(unknown)}")
    warmup.load()
    for name in chosen:
        module, function = SUITES[name]
        getattr(import_module(f"benchmarks.{module}"), function)()
    if arguments.norway:
        import_module("benchmarks.lines").snapshots(arguments.norway)
    if arguments.displib:
        import_module("benchmarks.displib").run(arguments.displib, arguments.out)
    if arguments.imports:
        import_module("benchmarks.imports").run(arguments.imports)
