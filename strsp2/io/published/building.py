"""From a listed timetable to a problem, whose trains want to run just as they were published."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Literal

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.times import format_duration
from strsp2.io.gtfs.section import DEFAULT_TOLERANCE
from strsp2.io.listing import Listing
from strsp2.io.published.corrections import Corrections, corrected
from strsp2.io.published.page import listed
from strsp2.io.published.passing import passing_times
from strsp2.io.published.paths import (
    Meeting,
    Path,
    RunTimes,
    lengths,
    meetings,
    paths_of,
    run_times,
)
from strsp2.io.published.track import Track, find_track
from strsp2.railway.line import Line, Segment
from strsp2.railway.movement import track_margin, tracks_needed
from strsp2.railway.problem import Problem
from strsp2.railway.route import BACK, OUT
from strsp2.railway.train import Call, Train

# What a late train may cut a stop to, if it was planned for meeting another train.
LEAST_STOP = 60

Tracks = dict[int, int | Literal["unlimited"]]
Calls = dict[int, Call]  # By point, in order of travel.


def build_problem(
    listing: Listing, corrections: Corrections | None = None, tolerance: int = DEFAULT_TOLERANCE
) -> Problem:
    """Its `notices` are the listing's, and what was inferred. `Timetable.at_ready_times` of it is
    the published plan. A train is due `tolerance` seconds after its published arrival."""
    corrections = corrections or Corrections()
    listing = corrected(listing, corrections)
    _check_size(listing)
    times = run_times(listing)
    paths = paths_of(listing, times)
    given, double = _given(listing, corrections)
    are_loops = {point: tracks != 1 for point, tracks in given.items()}
    track = find_track(paths, list(meetings(paths)), times, are_loops, double)
    _check_halts(listing, paths, track, given)
    passes = passing_times(paths, _line(listing, times, track, {}), times)
    calls = [_calls(path, own, listing) for path, own in zip(paths, passes, strict=True)]
    needed: Tracks = {point: _tracks_needed(calls, point) for point in track.loops}
    line = _line(listing, times, track, needed | given)
    for point in track.loops:
        _shorten_least_stops(calls, point)
    trains = [_train(path, own, line, tolerance) for path, own in zip(paths, calls, strict=True)]
    notices = [*listing.notices, *_track_notices(line, track, given, double)]
    notices += _train_notices(trains, tolerance)
    return Problem(line, sorted(trains, key=lambda train: train.ready), notices=notices)


def _check_size(listing: Listing) -> None:
    calls = sum(len(train.calls) for train in listing.trains)
    for what, count, most in (
        ("stations", len(listing.stations), limits.MAX_SEGMENTS + 1),
        ("trains", len(listing.trains), limits.MAX_TRAINS),
        ("calls", calls, limits.MAX_CALLS),
    ):
        if count > most:
            raise InputError(f"{count:,} {what} are over the limit of {most:,}: leave some out.")


def _given(listing: Listing, corrections: Corrections) -> tuple[Tracks, dict[int, bool]]:
    """By point and by segment. What is about stations that are left out no longer counts."""
    inside = enumerate(listing.stations[1:-1], 1)
    tracks = {at: corrections.tracks[name] for at, name in inside if name in corrections.tracks}
    double = {frozenset(ends): value for ends, value in corrections.double_track.items()}
    segments = enumerate(map(frozenset, pairwise(listing.stations)))
    return tracks, {at: double[ends] for at, ends in segments if ends in double}


def _check_halts(listing: Listing, paths: Sequence[Path], track: Track, given: Tracks) -> None:
    faults = []
    for point in sorted(point for point in track.loops if given.get(point) == 1):
        ending = [path.train.name for path in paths if point in path.route]
        why = f"{listed(ending, 3)} start or end" if ending else "double track begins or ends"
        faults.append(f'"{listing.stations[point]}" needs two tracks or more, as {why} there.')
    if faults:
        raise InputError(faults)


def _line(listing: Listing, times: RunTimes, track: Track, tracks: Tracks) -> Line:
    known = lengths(listing)
    segments = [
        Segment(
            out,
            back,
            length_km=known[at] if known else None,
            station_tracks=tracks.get(at + 1, 2 if at + 1 in track.loops else 1),
            double_track=at in track.double,
        )
        for at, (out, back) in enumerate(zip(times[OUT], times[BACK], strict=True))
    ]
    return Line(segments, listing.stations)


def _calls(path: Path, passes: dict[int, int], listing: Listing) -> Calls:
    published = (point for point, stay in path.stays.items() if stay.published)
    calls = dict(zip(published, path.train.calls, strict=True))
    calls |= {p: Call(listing.stations[p], t, t, estimated=True) for p, t in passes.items()}
    return {point: calls[point] for point in path.stays if point in calls}


def _tracks_needed(calls: Sequence[Calls], point: int) -> int:
    stays = (
        (own[point].arrives, own[point].leaves + track_margin(0)) for own in calls if point in own
    )
    return min(limits.MAX_TRACKS, max(2, tracks_needed(stays)))


def _shorten_least_stops(calls: Sequence[Calls], point: int) -> None:
    """A long stop during which another train comes or goes is taken to be for that train."""
    here = [own for own in calls if point in own]
    stays = [(own[point].arrives, own[point].leaves) for own in here]
    for own, (arrives, leaves) in zip(here, stays, strict=True):
        if leaves - arrives > LEAST_STOP:
            trains = sum(first <= leaves and arrives <= last for first, last in stays)
            if trains > 1:
                own[point] = replace(own[point], stop=LEAST_STOP)


def _train(path: Path, calls: Calls, line: Line, tolerance: int) -> Train:
    origin, destination = (line.points[p] if p in line.loops else "" for p in path.route)
    return Train(
        path.train.name,
        path.route.direction,
        ready=path.start,
        due=path.end + tolerance,
        origin=origin,
        destination=destination,
        calls=list(calls.values()),
    )


def _track_notices(
    line: Line, track: Track, given: Tracks, double: dict[int, bool]
) -> Iterator[str]:
    loops = ", ".join(_loop(line, point, point in given) for point in line.loops)
    loops = loops.removesuffix(".")
    found = f"Loops, where trains cross, overtake, start or end: {loops}." if loops else ""
    yield (
        f"{found or 'No loop was found.'} A loop that no train uses cannot be seen in a "
        "timetable: add any such to the line."
    )
    for is_double, run in groupby(range(len(line.segments)), track.double.__contains__):
        segments = list(run)
        if is_double:
            first, last = line.points[segments[0]], line.points[segments[-1] + 1]
            why = "where opposing trains often meet between stations"
            why = "as you set it" if any(map(double.get, segments)) else why
            yield f"Double track from {first} to {last}, {why}."
    if track.hidden:
        yield (
            f"{_pairs(track.hidden)} seem to cross at a station for which only a departure is "
            "given. It was made a loop, but the check shows a conflict until the arrival is added."
        )
    if track.unplaced:
        yield (
            f"{_pairs(track.unplaced)} meet where no loop or double track can be made out, so the "
            "check shows a conflict."
        )


def _loop(line: Line, point: int, is_given: bool) -> str:
    name, tracks = line.points[point], line.segments[point - 1].station_tracks
    if is_given:
        return f"{name} ({tracks} tracks, as you set it)"
    return name if tracks == 2 else f"{name} ({tracks} tracks)"


def _pairs(found: Sequence[Meeting]) -> str:
    first, second = (path.train.name for path in found[0].paths)
    more = f" (and {len(found) - 1:,} more pairs)" if found[1:] else ""
    return f'"{first}" and "{second}"{more}'


def _train_notices(trains: Sequence[Train], tolerance: int) -> Iterator[str]:
    calls = [call for train in trains for call in train.calls]
    estimated, cut = sum(c.estimated for c in calls), sum(c.stop == LEAST_STOP for c in calls)
    if estimated:
        yield (
            f"Passing times at loops where the source gives none ({estimated:,} in all) were "
            "worked out to fit the other trains, and are marked as estimated."
        )
    if cut:
        yield (
            f"Long stops for meeting another train ({cut:,} in all) are not least stops: a late "
            f"train may cut them to {format_duration(LEAST_STOP)}."
        )
    yield (
        f"Assumed: a train is due {format_duration(tolerance)} after its published arrival and has "
        "weight 1, there are no safety margins, and no signals between the stations: "
        "two trains that follow each other between the same two stations are in conflict."
    )
