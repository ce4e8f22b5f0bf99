"""Changes to a line that take more than editing one cell."""

from collections.abc import Container
from dataclasses import replace
from itertools import count
from typing import Any

from strsp2.base.errors import InputError
from strsp2.base.fields import tidy_text
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.route import DIRECTIONS

_OF_THE_FAR_POINT = (
    "station_tracks", "stop", "type_stops", "signal", "approach", "type_approaches", "sidings"
)  # fmt: skip


def split_segment(line: Line, index: int) -> Line:
    """Put a new signal half-way along a segment. The end-to-end times stay the same."""
    segment, kinds = line.segments[index], ("", *line.segments[index].type_times)
    times = {kind: [segment.time(Family(kind, way)) for way in DIRECTIONS] for kind in kinds}
    if min(map(min, times.values())) < 2:
        raise InputError("A segment of one second cannot be split. Choose another.")

    def half(letter: str, extra: int) -> Segment:
        pairs = {
            kind: ((out + extra) // 2, (back + extra) // 2) for kind, (out, back) in times.items()
        }
        name, length = segment.name and f"{segment.name} {letter}", segment.length_km
        (out, back), length = pairs.pop(""), length and length / 2
        return Segment(out, back, name, length, pairs, double_track=segment.double_track)

    signal = next(f"New signal {n}" for n in count(1) if f"New signal {n}" not in line.points)
    station = {name: getattr(segment, name) for name in _OF_THE_FAR_POINT}
    halves = half("a", 1), replace(half("b", 0), **station)
    segments = [*line.segments[:index], *halves, *line.segments[index + 1 :]]
    points = [*line.points[: index + 1], signal, *line.points[index + 1 :]]
    return replace(line, segments=segments, points=points)


def add_type(line: Line, kind: str, percent: float, stops: bool = True) -> Line:
    """Add a train type that takes `percent` of the default running times.

    Without `stops` it makes none of the line's stops, like a freight train.
    """
    if not tidy_text(kind) or tidy_text(kind) in line.types:
        raise InputError(f'A new train type needs a name of its own, not "{kind}".')

    def extended(segment: Segment) -> Segment:
        out, back = (
            max(1, round(segment.time(Family("", way)) * percent / 100)) for way in DIRECTIONS
        )
        no_stop = {kind: 0} if segment.stop and not stops else {}
        return replace(
            segment,
            type_times={**segment.type_times, kind: (out, back)},
            type_stops={**segment.type_stops, **no_stop},
        )

    return replace(line, segments=[extended(segment) for segment in line.segments])


def remove_type(line: Line, kind: str) -> Line:
    def without(segment: Segment) -> Segment:
        by_type = {
            name: {each: time for each, time in getattr(segment, name).items() if each != kind}
            for name in ("type_times", "type_stops", "type_approaches")
        }
        return replace(segment, **by_type)  # type: ignore[arg-type]

    return replace(line, segments=[without(segment) for segment in line.segments])


def with_tracks(line: Line, point: int, tracks: int) -> Line:
    """The line with so many tracks at a point. Inside it, 1 takes a loop away."""
    if line.is_end(point):
        return replace(line, to_tracks=tracks) if point else replace(line, from_tracks=tracks)
    signal = tracks != 1 or line.has_signal(point)
    return _with_points(line, [point], station_tracks=tracks, signal=signal)


def with_signal(line: Line, point: int) -> Line:
    return _with_points(line, [point], signal=True)


def token_worked(line: Line, on: bool = True) -> Line:
    """With one train at a time between loops, or else with a signal at every point."""
    between_loops = [point for point in range(len(line.segments)) if not line.is_loop(point)]
    return _with_points(line, between_loops, signal=not on)


def _with_points(line: Line, points: Container[int], **fields: Any) -> Line:
    segments = [
        replace(segment, **fields) if point in points else segment
        for point, segment in enumerate(line.segments, 1)
    ]
    return replace(line, segments=segments)
