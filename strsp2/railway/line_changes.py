"""Changes to a line that take more than editing one cell."""

from dataclasses import replace
from itertools import count

from strsp2.base.errors import InputError
from strsp2.base.fields import tidy_text
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.route import DIRECTIONS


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
    station = {name: getattr(segment, name) for name in ("station_tracks", "stop", "type_stops")}
    halves = half("a", 1), replace(half("b", 0), **station)
    segments = [*line.segments[:index], *halves, *line.segments[index + 1 :]]
    return Line(segments, [*line.points[: index + 1], signal, *line.points[index + 1 :]])


def add_type(line: Line, kind: str, percent: float) -> Line:
    """Add a train type that takes `percent` of the default running times."""
    if not tidy_text(kind) or tidy_text(kind) in line.types:
        raise InputError(f'A new train type needs a name of its own, not "{kind}".')

    def extended(segment: Segment) -> Segment:
        out, back = (
            max(1, round(segment.time(Family("", way)) * percent / 100)) for way in DIRECTIONS
        )
        return replace(segment, type_times={**segment.type_times, kind: (out, back)})

    return Line([extended(segment) for segment in line.segments], line.points)


def remove_type(line: Line, kind: str) -> Line:
    segments = (
        replace(
            segment,
            type_times={k: times for k, times in segment.type_times.items() if k != kind},
            type_stops={k: stop for k, stop in segment.type_stops.items() if k != kind},
        )
        for segment in line.segments
    )
    return Line(list(segments), line.points)


def with_tracks(line: Line, point: int, tracks: int) -> Line:
    """The line with so many tracks at a point inside it; 1 takes a loop away."""
    segments = list(line.segments)
    segments[point - 1] = replace(segments[point - 1], station_tracks=tracks)
    return Line(segments, line.points)
