"""Changes to a line that take more than editing one cell."""

from dataclasses import replace
from itertools import count

from strsp2.base.errors import InputError
from strsp2.base.fields import tidy_text
from strsp2.railway.line import BY_TYPE, Family, Line, Segment
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.station import Station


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
        return replace(
            segment, run_time=out, run_time_back=back, name=name, length_km=length, type_times=pairs
        )

    signal = next(f"New signal {n}" for n in count(1) if f"New signal {n}" not in line.points)
    halves = half("a", 1).with_station(Station()), half("b", 0)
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
            for name in BY_TYPE
        }
        return replace(segment, **by_type)  # type: ignore[arg-type]

    return replace(line, segments=[without(segment) for segment in line.segments])


def with_tracks(line: Line, point: int, tracks: int) -> Line:
    """The line with so many tracks at a point. Inside it, 1 takes a loop away."""
    signal = {"signal": True} if tracks != 1 and not line.is_end(point) else {}
    return line.with_station(point, station_tracks=tracks, **signal)


def token_worked(line: Line, on: bool = True) -> Line:
    """With one train at a time between loops, or else with a signal at every point."""
    segments = [
        segment if line.is_loop(point) else replace(segment, signal=not on)
        for point, segment in enumerate(line.segments, 1)
    ]
    return replace(line, segments=segments)
