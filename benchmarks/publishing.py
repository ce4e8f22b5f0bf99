"""How long a season takes to publish: every sheet as HTML and XLSX, and the feed, in one zip."""

import time
from datetime import date

from benchmarks.markdown import print_table
from strsp2 import Line, Problem, Scenario, Segment, Train
from strsp2.present.publishing import Publication
from strsp2.railway.season.calendar import Period, Season

_KINDS, _STATIONS, _SETS, _RUN, _STOP = 10, 12, 6, 240, 60


def run() -> None:
    rows, first = [], 0.0
    for trains in (100, 1000):
        # A problem holds 5,000 trains at most, so each train runs on two kinds of day.
        scenario, began, cpu = season(trains), time.perf_counter(), time.process_time()
        size = len(Publication(scenario).as_zip())
        seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
        first = first or seconds
        figures = f"{seconds:.1f}", f"{cpu:.1f}", f"{seconds / first:.1f}", f"{size / 1e6:.1f}"
        rows.append([f"{_KINDS} × {trains:,}", *figures])
    print_table(["Kinds × trains", "Seconds", "CPU seconds", "Times the first", "Zip (MB)"], rows)


def season(trains: int) -> Scenario:
    """Every 20 minutes a train leaves each end of a double line, and calls everywhere."""
    segments = [
        Segment(_RUN, station_tracks=4, double_track=True, stop=_STOP, lat=57 + at / 30, lon=12)
        for at in range(1, _STATIONS)
    ]
    line = Line(
        segments, [f"Station {chr(65 + at)}" for at in range(_STATIONS)], from_lat=57, from_lon=12
    )
    kinds = [f"Kind {at}" for at in range(_KINDS)]
    listed = [
        Train(
            f"{pair}T{at}",
            1 + at % 2,
            5 * 3600 + 1200 * (at // 2) + 60 * pair,
            # It takes the set that left the other end an hour before.
            after=f"{pair}T{2 * (at // 2) + (at + 1) % 2 - _SETS}" if at >= _SETS else "",
            days=kinds[2 * pair : 2 * pair + 2],
        )
        for pair in range(_KINDS // 2)
        for at in range(trains)
    ]
    calendar = [
        Period(kind, date(2027, 1 + at, 1), date(2027, 1 + at, 28)) for at, kind in enumerate(kinds)
    ]
    whole = Season(kinds, calendar, "Railway", "https://example.org", "Europe/Stockholm")
    return Scenario(Problem(line, listed), "Season", season=whole)
