"""From a listed timetable to a problem, whose trains want to run just as they were published."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.times import format_duration
from strsp2.io.inference import findings
from strsp2.io.inference.corrections import SAME_TRAIN, Corrections, Tracks, corrected
from strsp2.io.inference.findings import Finding
from strsp2.io.inference.meetings import Encounters
from strsp2.io.inference.oddities import oddities
from strsp2.io.inference.paths import MINUTE, Day, Path
from strsp2.io.inference.running import plain_line
from strsp2.io.inference.same_train import joined, set_links
from strsp2.io.inference.timing import Stays, Timing, time_trains
from strsp2.io.inference.track import Survey
from strsp2.io.listing import DEFAULT_TOLERANCE, Listing, as_journey, quoted
from strsp2.railway.changes.line_changes import token_worked
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.running.movement import track_margin, tracks_needed
from strsp2.railway.train import Call, Train

# What a late train may cut a stop to, if it was planned for meeting another train.
_LEAST_STOP = MINUTE
# A longer pause between two trains of a set is taken to be slack.
_LONGEST_TURNAROUND = 5 * MINUTE


class Imported(NamedTuple):
    """The problem's `notices` are the listing's, and what was inferred. `Timetable.at_ready_times`
    of it is the published plan.

    `stations` are those of the line's points that were listed, and `inferences` those that were
    made. `suits_tokens` is whether the day also runs with one train at a time between loops, where
    that is a change. `colours` is by type.
    """

    problem: Problem
    stations: tuple[str, ...]
    inferences: frozenset[str]
    suits_tokens: bool
    colours: Mapping[str, str]


class _Laid(NamedTuple):
    line: Line
    encounters: Encounters
    timing: Timing
    findings: list[Finding]


def build_problem(
    listing: Listing, corrections: Corrections | None = None, tolerance: int = DEFAULT_TOLERANCE
) -> Imported:
    """A train is due `tolerance` seconds after its published arrival."""
    corrections = corrections or Corrections()
    listing = _with_few_types(corrected(listing, corrections))
    _check_size(listing)
    found: list[Finding] = [("", notice) for notice in (*listing.notices, *oddities(listing))]
    if SAME_TRAIN not in corrections.off:
        listing, notices = joined(listing)
        found += [(SAME_TRAIN, notice) for notice in notices]
    laid = _on_own_line(listing, corrections) or _on_inferred_line(listing, corrections)
    line, timing, paths = laid.line, laid.timing, laid.encounters.day.paths
    token_line = token_worked(line)
    suits_tokens = token_line != line and not any(s.double_track for s in line.segments)
    if suits_tokens or corrections.token_working:
        by_token = time_trains(laid.encounters, token_line)
        suits_tokens &= not by_token.too_close and bool(paths[1:])
        if corrections.token_working:
            line, timing = token_line, by_token
    trains = _linked(_trains(paths, timing, line, tolerance), listing)
    problem = Problem(line, sorted(trains, key=lambda train: train.ready))
    found += [*laid.findings, *findings.time_findings(paths, timing)]
    found += findings.next_day_findings(listing.trains, line, corrections.off)
    notices = [notice for _, notice in found] + list(
        _train_notices(trains, tolerance, bool(corrections.line))
    )
    if suits_tokens and not corrections.token_working:
        notices.append(
            "No train ever follows another between two loops, so the line may be worked by token. "
            "Choose token working if it is; otherwise every station counts as a signal."
        )
    return Imported(
        replace(problem, notices=notices),
        listing.stations,
        frozenset(inference for inference, _ in found if inference),
        suits_tokens,
        {kind: colour for kind, colour in listing.colours.items() if kind in line.types},
    )


def _with_few_types(listing: Listing) -> Listing:
    """The commonest types, if there are more than a line can have."""
    kinds = Counter(train.type for train in listing.trains if train.type)
    rare = [kind for kind, _ in kinds.most_common()[limits.MAX_TYPES :]]
    if not rare:
        return listing
    trains = (replace(t, type="") if t.type in rare else t for t in listing.trains)
    notice = f"A line can have {limits.MAX_TYPES} types, so these were dropped: {quoted(rare)}."
    return replace(listing, trains=tuple(trains), notices=(*listing.notices, notice))


def _check_size(listing: Listing) -> None:
    calls = sum(len(train.calls) for train in listing.trains)
    for what, count, most in (
        ("stations", len(listing.stations), limits.MAX_SEGMENTS + 1),
        ("trains", len(listing.trains), limits.MAX_TRAINS),
        ("calls", calls, limits.MAX_CALLS),
    ):
        if count > most:
            raise InputError(f"{count:,} {what} are over the limit of {most:,}: leave some out.")


def _on_own_line(listing: Listing, corrections: Corrections) -> _Laid | None:
    line = corrections.line
    if line is None:
        return None
    _check_halts(listing, [name for at, name in enumerate(line.points) if not line.is_loop(at)])
    encounters = Encounters(Day(listing.trains, line, corrections.off))
    said = "", "The trains were put on your line, and no track was inferred."
    return _Laid(line, encounters, time_trains(encounters, line), [said])


def _on_inferred_line(listing: Listing, corrections: Corrections) -> _Laid:
    """What the user has set overrules the source, and both overrule what the times show."""
    inside = listing.stations[1:-1]
    halts = [name for name in inside if corrections.tracks.get(name) == 1]
    _check_halts(listing, halts)
    known: Tracks = {**listing.tracks, **corrections.tracks}
    tracks = {name: known[name] for name in inside if name in known}
    stated = dict.fromkeys(listing.double_track, True) | dict(corrections.double_track)
    by_ends = {frozenset(ends): is_double for ends, is_double in stated.items()}
    segments = enumerate(map(frozenset, pairwise(listing.stations)))
    double = {at: by_ends[ends] for at, ends in segments if ends in by_ends}
    are_loops = {name: number != 1 for name, number in tracks.items()}
    survey = Survey(listing.trains, plain_line(listing), are_loops, double, corrections.off)
    for name in halts:
        if survey.line.is_loop(survey.line.point_named(name)):
            raise InputError(
                f'"{name}" needs two tracks or more, as double track begins or ends there.'
            )
    given = {name: number for name, number in tracks.items() if number != 1}
    line = _with_tracks(survey.line, survey.timing, given)
    paths = survey.encounters.day.paths
    users = {point: len(_users(paths, survey.timing, point)) for point in line.loops}
    found = findings.track_findings(survey, line, users, given)
    return _Laid(line, survey.encounters, survey.timing, list(found))


def _check_halts(listing: Listing, halts: Sequence[str]) -> None:
    ending: dict[str, list[str]] = {}
    for train in listing.trains:
        for call in (train.calls[0], train.calls[-1]):
            ending.setdefault(call.station, []).append(train.name)
    faults = [
        f'"{name}" needs two tracks or more, as {quoted(ending[name], 3)} start or end there. '
        "Make it a loop, or leave those trains out."
        for name in halts
        if name in ending
    ]
    if faults:
        raise InputError(faults)


def _with_tracks(line: Line, timing: Timing, given: Tracks) -> Line:
    """Each loop with as many tracks as were given, or else as the times need."""
    segments = list(line.segments)
    for point in line.loops:
        here = (stays[point] for stays in timing.stays if point in stays)
        needed = tracks_needed((arrives, leaves + track_margin(0)) for arrives, leaves in here)
        tracks = given.get(line.points[point], min(limits.MAX_TRACKS, max(2, needed)))
        segments[point - 1] = replace(segments[point - 1], station_tracks=tracks)
    return replace(line, segments=segments)


def _users(paths: Sequence[Path], timing: Timing, point: int) -> set[int]:
    """The trains that start or end at a loop, or are there together with another."""
    here = {at: stays[point] for at, stays in enumerate(timing.stays) if point in stays}
    arrivals, departures = (sorted(stay[side] for stay in here.values()) for side in (0, 1))
    return {
        at
        for at, (arrives, leaves) in here.items()
        if point in paths[at].route
        or bisect_right(arrivals, leaves) - bisect_left(departures, arrives) > 1
    }


def _trains(paths: Sequence[Path], timing: Timing, line: Line, tolerance: int) -> list[Train]:
    users = {p: _users(paths, timing, p) for p in line.loops}
    trains = []
    for at, (path, stays) in enumerate(zip(paths, timing.stays, strict=True)):
        waits = [point for point in stays if at in users.get(point, ())]
        calls = as_journey(list(_calls(path, stays, waits, line)))
        origin, destination = (line.points[p] if p in line.loops else "" for p in path.route)
        trains.append(
            Train(
                path.train.name,
                path.route.direction,
                ready=calls[0].leaves,
                due=path.end + tolerance,
                type=path.train.type,
                origin=origin,
                destination=destination,
                calls=calls,
            )
        )
    return trains


def _calls(path: Path, stays: Stays, waits: Sequence[int], line: Line) -> Iterator[Call]:
    """`waits` are the loops at which it is with another train. A long stop there is taken to be
    for that train, and so is no least stop, unless the line says what is."""
    for point, (arrives, leaves) in stays.items():
        call = path.calls.get(point)
        if call is None:
            stop = 0 if leaves > arrives else None
            yield Call(line.points[point], arrives, leaves, stop, estimated=True)
            continue
        stop, stands = call.stop, leaves - arrives
        is_cut = point in waits and line.stop(point, path.train.type) is None
        if stop is None and is_cut and stands > _LEAST_STOP and point not in path.route:
            stop = _LEAST_STOP
        is_moved = (arrives, leaves) != (call.arrives, call.leaves)
        yield Call(call.station, arrives, leaves, stop, call.estimated or is_moved)


def _linked(trains: list[Train], listing: Listing) -> list[Train]:
    """Each after the train that brings its set, with the shortest turnaround that any set has."""
    links = list(set_links(listing.trains))
    pauses = [trains[at].ready - trains[before].calls[-1].arrives for before, at in links]
    turnaround = min([_LONGEST_TURNAROUND, *pauses])
    for before, at in links:
        trains[at] = replace(trains[at], after=trains[before].name, turnaround=turnaround)
    return trains


def _train_notices(trains: Sequence[Train], tolerance: int, is_own_line: bool) -> Iterator[str]:
    if linked := [train for train in trains if train.after]:
        yield (
            f"Trains that take over the set of another ({len(linked):,} in all) were linked to it, "
            f"with a least turnaround of {format_duration(linked[0].turnaround)}."
        )
    if cut := sum(call.stop == _LEAST_STOP for train in trains for call in train.calls):
        yield (
            f"Long stops for meeting another train ({cut:,} in all) are not least stops: a late "
            f"train may cut them to {format_duration(_LEAST_STOP)}."
        )
    yield (
        f"Assumed: a train is due {format_duration(tolerance)} after its published arrival and has "
        f"weight 1{'' if is_own_line else ', and there are no safety margins'}."
    )
