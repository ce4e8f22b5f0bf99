"""When a trip is at its stops, and how often it runs."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.io.cells.clocks import next_at
from strsp2.io.files.sources import refuse
from strsp2.io.gtfs.archive import Archive

_TIME = r"^(\d{1,4}):([0-5]\d)(?::([0-5]\d))?$"
_END_OF_NIGHT = 6 * 3600


class StopTimes(NamedTuple):
    """A value for each stop of a trip. Times that are not `given` have been interpolated, and
    those that are not `exact` are approximate. Where it `passes`, nobody gets on or off."""

    arrivals: list[int]
    departures: list[int]
    given: list[bool]
    distances: list[float]
    exact: list[bool]
    passes: list[bool]


def read_times(feed: Archive, calls: pd.DataFrame) -> dict[str, StopTimes]:
    """By trip, from rows of stop_times.txt that are in order within each trip."""
    arrives, leaves = (
        _seconds(feed, "stop_times.txt", calls[name]) for name in ("arrival_time", "departure_time")
    )
    distances = pd.to_numeric(calls["shape_dist_traveled"], errors="coerce")
    passes = (calls["pickup_type"] == "1") & (calls["drop_off_type"] == "1")
    columns = arrives.fillna(leaves), leaves.fillna(arrives), distances
    table = np.array([*columns, calls["timepoint"] != "0", passes], dtype=float)
    rows = calls.groupby("trip_id").indices
    return {trip: _filled(feed, trip, table[:, rows[trip]]) for trip in calls["trip_id"].unique()}


def _filled(feed: Archive, trip: str, table: np.ndarray) -> StopTimes:
    """Blanks are filled in by distance, or else evenly."""
    arrives, leaves, distances, exact, passes = table
    given = ~np.isnan(leaves)
    in_order = (np.diff(np.column_stack([arrives[given], leaves[given]]).ravel()) >= 0).all()
    if not (given[0] and given[-1] and in_order):
        raise refuse(
            f"{feed.name}, stop_times.txt",
            f'trip "{trip}" needs times at its first and last stops, and times that never go back. '
            "Past midnight, GTFS counts on from 24:00:00.",
        )
    is_sound = np.isfinite(distances).all() and (np.diff(distances) > 0).all()
    along = distances if is_sound else np.arange(len(given))
    for i, j in pairwise(np.flatnonzero(given)):
        between = np.interp(along[i + 1 : j], along[[i, j]], [leaves[i], arrives[j]])
        arrives[i + 1 : j] = leaves[i + 1 : j] = between.round()
    arrivals, departures = arrives.astype(int).tolist(), leaves.astype(int).tolist()
    marks = (exact > 0).tolist(), (passes > 0).tolist()
    return StopTimes(arrivals, departures, given.tolist(), distances.tolist(), *marks)


def _seconds(feed: Archive, name: str, column: pd.Series) -> pd.Series:
    """Blank times become NaN."""
    parts = column.str.extract(_TIME).apply(pd.to_numeric)
    seconds = parts[0] * 3600 + parts[1] * 60 + parts[2].fillna(0)
    feed.check(name, column, seconds.isna() & (column != ""), "GTFS writes a time as HH:MM:SS.")
    return seconds.astype(float)


class _Period(NamedTuple):
    row: int
    start: int
    end: int
    headway: int
    end_text: str


class Frequencies:
    """`past_midnight` collects the ends, as written, that were taken to be on the next day."""

    def __init__(self, feed: Archive) -> None:
        name = "frequencies.txt"
        rows = feed.table(name, ["trip_id", "start_time", "end_time", "headway_secs"])
        headways = rows["headway_secs"]
        bad = ~headways.str.fullmatch(r"0*[1-9][0-9]{0,7}")
        feed.check(name, headways, bad, "GTFS needs whole seconds above 0 here.")
        starts, ends = (_seconds(feed, name, rows[c]) for c in ("start_time", "end_time"))
        feed.check(name, rows["trip_id"], starts.isna() | ends.isna(), "give its start and end.")
        self._place = f"{feed.name}, {name}"
        self.past_midnight: set[str] = set()
        self.periods: dict[str, list[_Period]] = {}
        numbers = (map(int, column) for column in (rows.index, starts, ends, headways))
        periods = map(_Period, *numbers, rows["end_time"])
        for trip, period in zip(rows["trip_id"], periods, strict=True):
            self.periods.setdefault(trip, []).append(period)

    def count(self, trip: str) -> int:
        return len(self.shifts(trip, 0))

    def shifts(self, trip: str, first_departure: int) -> list[int]:
        """What to add to the trip's times for each of its runs. A period's end is not a start."""
        if trip not in self.periods:
            return [0]
        starts: list[int] = []
        night_until = None
        for period in self.periods[trip]:
            start, end = period.start, period.end
            if start == night_until and end <= _END_OF_NIGHT:
                start += limits.DAY
            if end < start:
                end, night_until = next_at(end, start), end
                self._check_night(period, end)
            starts += range(start, max(end, start + 1), period.headway)[: limits.MAX_TRAINS + 1]
            if len(starts) > limits.MAX_TRAINS:
                break
        return [start - first_departure for start in starts]

    def _check_night(self, period: _Period, end: int) -> None:
        if end > limits.DAY + _END_OF_NIGHT:
            message = "this is before the start_time. Past midnight, GTFS counts on from 24:00:00."
            raise InputError(Fault(message, self._place, period.row, "end_time", period.end_text))
        self.past_midnight.add(period.end_text)
