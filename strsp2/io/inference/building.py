"""From a listed timetable to a problem, whose trains want to run just as they were published."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import includes_kind
from strsp2.base.times import format_duration
from strsp2.io.inference import findings
from strsp2.io.inference.days import take_days
from strsp2.io.inference.findings import Finding
from strsp2.io.inference.links import Link, linked
from strsp2.io.inference.meetings import Encounters
from strsp2.io.inference.oddities import oddities
from strsp2.io.inference.options import SAME_TRAIN, ImportOptions, Tracks
from strsp2.io.inference.paths import MINUTE, Path, Traffic
from strsp2.io.inference.running import plain_line
from strsp2.io.inference.timing import Stays, Timing, time_trains
from strsp2.io.inference.track import Survey
from strsp2.io.inference.usual import with_usual_times
from strsp2.io.listing import Entry, Listing, as_journey, quoted
from strsp2.railway.changes.line_changes import token_worked
from strsp2.railway.checking.checker import check
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.running.claims import track_margin
from strsp2.railway.running.movement import tracks_needed
from strsp2.railway.season.calendar import Season
from strsp2.railway.season.kinds import on_day
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Call, Train

# What a late train may cut a stop to, if it was planned for meeting another train.
_LEAST_STOP = MINUTE
# A day with more conflicts than this is not searched for one at its ends.
_CONFLICTS_SEEN = 1_000


class Imported(NamedTuple):
    """The problem's `notices` are the listing's, and what was inferred. `Timetable.at_ready_times`
    of it is the published plan.

    `listing` has its trains at their published times, and those of the line's points that were
    listed. `inferences` are those that were made. `suits_tokens` is whether the day also runs with
    one train at a time between loops, where that is a change. `colours` is by type. The `season`
    has the kinds of day and their calendar, if they were asked for. `days` has the source's
    service days by kind, or under "" the one that was taken.
    """

    problem: Problem
    listing: Listing
    inferences: frozenset[str]
    suits_tokens: bool
    colours: Mapping[str, str]
    season: Season
    days: Mapping[str, Sequence[str]]

    @property
    def entries(self) -> dict[str, tuple[Entry, ...]]:
        """Where each train stands in the source, by its name."""
        return {train.name: train.entries for train in self.listing.trains}


class _Laid(NamedTuple):
    line: Line
    encounters: Encounters
    timing: Timing
    findings: list[Finding]


def build_problem(
    listing: Listing, options: ImportOptions | None = None, own_line: Line | None = None
) -> Imported:
    """With the user's `own_line`, no track is inferred."""
    options = options or ImportOptions()
    listing, season, kinds, joinings = take_days(listing, options, own_line)
    links = {name: kind.links for name, kind in kinds.items()}
    listing = _with_few_types(listing)
    found: list[Finding] = [("", notice) for notice in (*listing.notices, *oddities(listing))]
    found += [(SAME_TRAIN, notice) for notice in joinings]
    laid = _on_line(listing, options, own_line) if own_line else _on_inferred_line(listing, options)
    line, timing, paths = laid.line, laid.timing, laid.encounters.traffic.paths
    token_line = token_worked(line)
    suits_tokens = token_line != line and not any(s.double_track for s in line.segments)
    if suits_tokens or options.token_working:
        by_token = time_trains(laid.encounters, token_line)
        suits_tokens &= not by_token.too_close and bool(paths[1:])
        if options.token_working:
            line, timing = token_line, by_token
    trains = linked(_trains(paths, timing, line, options.tolerance, bool(own_line)), links)
    problem = Problem(line, sorted(trains, key=lambda train: train.ready))
    found += [*laid.findings, *findings.time_findings(paths, timing)]
    for end in (line.points[0], line.points[-1]):
        if end in listing.tracks and not own_line:
            limited = _with_end_tracks(problem, end, listing, links)
            problem = limited or problem
            found += [] if limited else [("", findings.sidings_at(end, listing.tracks[end]))]
    found += findings.next_day_findings(listing.trains, line, options.off)
    notices = [notice for _, notice in found] + list(
        _train_notices(trains, options.tolerance, bool(own_line))
    )
    if suits_tokens and not options.token_working:
        notices.append(
            "No train ever follows another between two loops, so the line may be worked by token. "
            "Choose token working if it is; otherwise every station counts as a signal."
        )
    return Imported(
        replace(problem, notices=notices),
        listing,
        frozenset(inference for inference, _ in found if inference),
        suits_tokens,
        {kind: colour for kind, colour in listing.colours.items() if kind in line.types},
        season,
        {name: kind.days for name, kind in kinds.items() if listing.days},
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


def _on_line(listing: Listing, options: ImportOptions, line: Line) -> _Laid:
    _check_halts(listing, [name for at, name in enumerate(line.points) if not line.is_loop(at)])
    encounters = Encounters(Traffic(listing.trains, line, options.off))
    said = "", "The trains were put on your line, and no track was inferred."
    return _Laid(line, encounters, time_trains(encounters, line), [said])


def _on_inferred_line(listing: Listing, options: ImportOptions) -> _Laid:
    """What the user has set overrules the source, and both overrule what the times show."""
    inside = listing.stations[1:-1]
    halts = [name for name in inside if options.tracks.get(name) == 1]
    _check_halts(listing, halts)
    known: Tracks = {**listing.tracks, **options.tracks}
    tracks = {name: known[name] for name in inside if name in known}
    by_ends = {**listing.double_track, **{frozenset(s[:2]): s[2] for s in options.double_track}}
    segments = enumerate(map(frozenset, pairwise(listing.stations)))
    double = {at: by_ends[ends] for at, ends in segments if ends in by_ends}
    are_loops = {name: number != 1 for name, number in tracks.items()}
    survey = Survey(listing.trains, plain_line(listing), are_loops, double, options.off)
    for name in halts:
        if survey.line.is_loop(survey.line.point_named(name)):
            raise InputError(
                f'"{name}" needs two tracks or more, as double track begins or ends there.'
            )
    given = {name: number for name, number in tracks.items() if number != 1}
    paths = survey.encounters.traffic.paths
    users = {point: _users(paths, survey.timing, point) for point in survey.line.loops}
    timed = list(zip(paths, survey.timing.stays, strict=True))
    line = with_usual_times(survey.line, listing, timed, users)
    # Between two calls a train keeps to the line's times, which have changed.
    timing = time_trains(survey.encounters, line)
    line = _with_tracks(line, paths, timing, given)
    for name, (lat, lon) in listing.positions.items():
        if name in listing.stations:
            line = line.with_station(line.point_named(name), lat=lat, lon=lon)
    counts = {point: len(own) for point, own in users.items()}
    found = findings.track_findings(survey, line, counts, given)
    return _Laid(line, survey.encounters, timing, list(found))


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


def _with_tracks(line: Line, paths: Sequence[Path], timing: Timing, given: Tracks) -> Line:
    """Each loop with as many tracks as were given, or else as the times need."""
    for point in line.loops:
        needed = max(
            tracks_needed((arrives, leaves + track_margin(0)) for arrives, leaves in here.values())
            for here in _stays_at(paths, timing, point)
        )
        tracks = given.get(line.points[point], min(limits.MAX_TRACKS, max(2, needed)))
        line = line.with_station(point, station_tracks=tracks)
    return line


def _with_end_tracks(
    problem: Problem, end: str, listing: Listing, links: Mapping[str, list[Link]]
) -> Problem | None:
    """With the tracks that the source gives an end. None if sets must stand somewhere else."""
    away = (link.first for own in links.values() for link in own if link.away)
    if any(listing.trains[at].calls[-1].station == end for at in away):
        return None
    point = problem.line.point_named(end)
    line = problem.line.with_station(point, station_tracks=listing.tracks[end])
    limited = replace(problem, line=line)
    for kind in links:
        conflicts = check(Timetable.at_ready_times(on_day(limited, kind)), _CONFLICTS_SEEN)
        if any(conflict.point == point for conflict in conflicts):
            return None
    return limited


def _stays_at(paths: Sequence[Path], timing: Timing, point: int) -> Iterator[Stays]:
    """For each kind of day, the stays of its trains at a point, by their places in `paths`."""
    here = {at: stays[point] for at, stays in enumerate(timing.stays) if point in stays}
    for kind in {kind for path in paths for kind in path.train.days} or {""}:
        yield {at: stay for at, stay in here.items() if includes_kind(paths[at].train.days, kind)}


def _users(paths: Sequence[Path], timing: Timing, point: int) -> set[int]:
    """The trains that start or end at a loop, or are there together with another."""
    users = set()
    for here in _stays_at(paths, timing, point):
        arrivals, departures = (sorted(stay[side] for stay in here.values()) for side in (0, 1))
        users |= {
            at
            for at, (arrives, leaves) in here.items()
            if point in paths[at].route
            or bisect_right(arrivals, leaves) - bisect_left(departures, arrives) > 1
        }
    return users


def _trains(
    paths: Sequence[Path], timing: Timing, line: Line, tolerance: int, is_own_line: bool
) -> list[Train]:
    users = {p: _users(paths, timing, p) for p in line.loops}
    trains = []
    for at, (path, stays) in enumerate(zip(paths, timing.stays, strict=True)):
        waits = [point for point in stays if at in users.get(point, ())]
        calls = as_journey(list(_calls(path, stays, waits, line, is_own_line)))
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
                days=path.train.days,
            )
        )
    return trains


def _calls(
    path: Path, stays: Stays, waits: Sequence[int], line: Line, is_own_line: bool
) -> Iterator[Call]:
    """`waits` are the loops at which it is with another train. A long stop there is taken to be
    for that train, and so is no least stop. Any other is, unless the user's line says what is."""
    for point, (arrives, leaves) in stays.items():
        call = path.calls.get(point)
        if call is None:
            stop = 0 if leaves > arrives else None
            yield Call(
                line.points[point], arrives, leaves, stop, estimated=True, public=stop is None
            )
            continue
        stop, stands, usual = call.stop, leaves - arrives, line.stop(point, path.train.type)
        if stop is None and line.is_loop(point) and (usual is None or not is_own_line):
            least = min(stands, max(_LEAST_STOP, usual or 0)) if point in waits else stands
            stop = None if least == (stands if usual is None else min(usual, stands)) else least
        is_moved = (arrives, leaves) != (call.arrives, call.leaves)
        public = call.stop != 0 or not stands
        yield Call(call.station, arrives, leaves, stop, call.estimated or is_moved, public=public)


def _train_notices(trains: Sequence[Train], tolerance: int, is_own_line: bool) -> Iterator[str]:
    if taking_over := [train for train in trains if train.after or train.after_on]:
        least, *longer = sorted({train.turnaround for train in taking_over})
        yield (
            f"Trains that take over the set of another ({len(taking_over):,} in all) were linked "
            f"to it, with a least turnaround of {format_duration(least)}"
            f"{', or the time that the set is away from the line' if longer else ''}."
        )
    if not is_own_line:
        yield (
            "The line has the usual running times and stops of each type, for trains that are "
            "added. A late train may cut a long stop for meeting another to the usual one, or to "
            f"{format_duration(_LEAST_STOP)} if that is longer."
        )
    yield (
        f"Assumed: a train is due {format_duration(tolerance)} after its published arrival and has "
        f"weight 1{'' if is_own_line else ', and there are no safety margins'}."
    )
