"""The sentences that say what was inferred, and from how many trains."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from strsp2.base.fields import unused_name
from strsp2.base.limits import DAY, MAX_SEGMENTS
from strsp2.base.times import format_time
from strsp2.io.inference.meetings import Encounters
from strsp2.io.inference.options import DOUBLE_TRACK, ROUNDING, SIGNALS, UNLISTED_LOOPS, WAITS
from strsp2.io.inference.paths import Path, Traffic
from strsp2.io.inference.timing import Timing, double_track, time_trains
from strsp2.io.inference.track import Survey
from strsp2.io.listing import ListedTrain, later, quoted
from strsp2.railway.line import Line

Finding = tuple[str, str]  # The inference, if it can be switched off, and the sentence.

_MOST_NAMED = 12


def track_findings(
    survey: Survey, line: Line, users: Mapping[int, int], given: Collection[str]
) -> Iterator[Finding]:
    """`users` counts the trains that need each loop. `given` names those that were not inferred."""

    def loops(points: Iterable[int]) -> str:
        return ", ".join(_loop(line, point, users[point]) for point in points)

    known = [point for point in line.loops if line.points[point] in given]
    unlisted = [point for point in line.loops if line.points[point] in survey.unlisted]
    found = [point for point in line.loops if point not in known + unlisted]
    if known:
        yield "", f"Loops that were given: {loops(known)}."
    if not given or found:
        said = f"Loops, where trains cross, overtake, start or end: {loops(found)}."
        unseen = "A loop that no train uses cannot be seen in a timetable."
        yield "", f"{said if found else 'No station was found to be a loop.'} {unseen}"
    if survey.guessed:
        doubt = f"Trains must pass each other near {quoted(survey.guessed)}, with no times there."
        yield "", f"{doubt} Check that the loop is not at a neighbouring station."
    if unlisted:
        why = "where trains keep meeting between two stations"
        yield UNLISTED_LOOPS, f"Loops that are not listed were added {why}: {loops(unlisted)}."
    if survey.signalled:
        places = [
            f"{abs(line.point_named(last) - line.point_named(first)) - 1} between {first} and "
            f"{last} ({_trains(len(trains))})"
            for (first, last), trains in sorted(
                survey.signalled.items(), key=lambda each: line.point_named(each[0][0])
            )
        ]
        more = f", and more in {len(places) - _MOST_NAMED} places" if places[_MOST_NAMED:] else ""
        why = "where trains keep following closely"
        yield SIGNALS, f"Signals were added {why}: {', '.join(places[:_MOST_NAMED])}{more}."
    if survey.lacks_room:
        yield (
            "",
            f"Not all signals that the trains need were added, as a line has at most "
            f"{MAX_SEGMENTS} segments. Import a shorter part of it.",
        )
    for part in double_track(line):
        names = line.points[part.origin : part.destination + 1]
        trains = {train for name in names[:-1] for train in survey.on_open_line.get(name, ())}
        why = f"where {_trains(len(trains))} meet others between stations" if trains else "as given"
        yield DOUBLE_TRACK if trains else "", f"Double track from {names[0]} to {names[-1]}, {why}."


def sidings_at(end: str, tracks: int) -> str:
    return (
        f"{end} was given any number of tracks, not the {tracks} that the source states, as sets "
        "stand elsewhere between their trains there."
    )


def _loop(line: Line, point: int, users: int) -> str:
    tracks = line.segments[point - 1].station_tracks
    facts = [f"{tracks} tracks"] * (tracks != 2) + [_trains(users)] * bool(users)
    return line.points[point] + (f" ({', '.join(facts)})" if facts else "")


def _trains(number: int) -> str:
    return "1 train" if number == 1 else f"{number:,} trains"


def time_findings(paths: Sequence[Path], timing: Timing) -> Iterator[Finding]:
    """Of the printed times that were moved, the passing times, and the clashes that are left."""
    moved: dict[str, list[tuple[str, str]]] = {ROUNDING: [], WAITS: []}
    passes = 0
    for path, stays in zip(paths, timing.stays, strict=True):
        passes += len(stays) - len(path.calls)
        for point in path.fixed:
            call, (arrives, leaves) = path.calls[point], stays[point]
            for verb, printed, time in (
                ("reaches", call.arrives, arrives),
                ("leaves", call.leaves, leaves),
            ):
                if time != printed and not call.estimated:
                    kind = ROUNDING if 0 < printed - time <= path.resolution else WAITS
                    said = f"{verb} {call.station} at {format_time(time)}"
                    moved[kind].append((path.train.name, f"{said}, not {format_time(printed)}"))
    for kind, why in (
        (ROUNDING, "miss each other only by rounding"),
        (WAITS, "wait for another where the table does not show it, as their runs are slow there"),
    ):
        if moved[kind]:
            (name, example), trains = moved[kind][0], len(dict(moved[kind]))
            yield (
                kind,
                f"Times were estimated for trains that seem to {why} ({_trains(trains)}): "
                f'"{name}" {example}.',
            )
    if passes:
        yield (
            "",
            f"Passing times where the source gives none ({passes:,} in all) were worked out to fit "
            "the other trains, and are marked as estimated.",
        )
    if pairs := timing.clashes:
        yield "", f"{_pairs(pairs)} clash, and nothing explains it, so it stays a conflict."


def next_day_findings(
    trains: Sequence[ListedTrain], line: Line, off: Collection[str]
) -> Iterator[Finding]:
    """If the day is repeated, its last trains may be in the way of the next day's first."""
    first = min(train.calls[0].leaves for train in trains)
    last = max(train.calls[-1].arrives for train in trains)
    if not DAY < last - first < 2 * DAY:
        return
    today = {train.name: train for train in trains}
    early = {unused_name(f"{t.name}, next day", today): t for t in trains}
    again = [
        replace(train, name=name, calls=tuple(later(call, DAY) for call in train.calls))
        for name, train in early.items()
        if train.calls[0].leaves + DAY < last
    ]
    late = [train for train in trains if train.calls[-1].arrives > first + DAY]
    clashes = time_trains(Encounters(Traffic([*late, *again], line, off)), line).clashes
    pairs = [
        [early[name].name if name in early else name for name in pair]
        for pair in clashes
        if (pair[0] in early) != (pair[1] in early)
    ]
    if pairs:
        said = f"If the day repeats, {_pairs(pairs)} clash, as one of them runs into the next day."
        yield "", f"{said} Only one day is planned, so the check does not show it."


def _pairs(pairs: Sequence[Sequence[str]]) -> str:
    more = f" (the first of {len(pairs):,} pairs)" if pairs[1:] else ""
    return quoted(pairs[0]) + more
