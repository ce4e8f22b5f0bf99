"""Days of late starts on the published Braşov day."""

import os
import subprocess
import sys
import time

from benchmarks.markdown import print_table
from benchmarks.memory import peak_megabytes
from strsp2 import DelayedDays, solve, study_delays
from strsp2.io.samples import samples
from strsp2.planning.building.site_delays import rank_on_delays


def run() -> None:
    """Each row is a process of its own, so it pays for starting the second one."""
    rows = []
    for name, job, days in (
        ("Study", "study", 200),
        ("Study", "study", 2000),
        ("Ranking", "rank", 200),
    ):
        command = [sys.executable, "-m", __name__, job, str(days)]
        figures = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
        rows.append([name, f"{days:,}", *figures])
    print_table(["Braşov", "Days", "Seconds", "Days not proven", "Peak of this process (MB)"], rows)


def _measure(job: str, count: int) -> None:
    timetable = solve(samples()["brasov"].read()).timetable
    began = time.perf_counter()
    found = (study_delays if job == "study" else rank_on_delays)(timetable, DelayedDays(count))
    print(f"{time.perf_counter() - began:.1f}", found.unproven, round(peak_megabytes(os.getpid())))


if __name__ == "__main__":
    _measure(sys.argv[1], int(sys.argv[2]))
