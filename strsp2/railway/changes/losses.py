"""Giving a train type its starting and braking times on a whole line."""

from dataclasses import replace

from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.route import DIRECTIONS, Route, along


def with_losses(line: Line, kind: str, starting: int, braking: int) -> Line:
    """In every segment. Those of the default type, "", hold for each type that has none."""
    return replace(line, segments=[_with(each, kind, starting, braking) for each in line.segments])


def with_losses_inside(line: Line, kind: str, starting: int, braking: int) -> Line:
    """As `with_losses`, where the running times already hold the losses of the usual stops.

    These are taken out, so that a train at the line's times takes as long as before. In a segment
    that is too short for that, the losses are cut down to half of its running time.
    """
    wanted, segments = with_losses(line, kind, starting, braking), []
    kinds = [kind] if kind else ["", *line.types]
    for at, segment in enumerate(line.segments):
        families = [Family(each, way) for each in kinds for way in DIRECTIONS]
        whole = {family: segment.time(family) + _lost(line, at, family) for family in families}
        excess = max(2 * _lost(wanted, at, family) / whole[family] for family in families)
        share = 1 / max(1, excess)
        segments.append(_with(segment, kind, int(starting * share), int(braking * share)))
    fitted = replace(line, segments=segments)
    return replace(line, segments=[_as_quick(line, fitted, at) for at in range(len(segments))])


def _with(segment: Segment, kind: str, starting: int, braking: int) -> Segment:
    if not kind:
        return replace(segment, starting=starting or None, braking=braking or None)
    return replace(
        segment,
        type_startings={**segment.type_startings, kind: starting},
        type_brakings={**segment.type_brakings, kind: braking},
    )


def _as_quick(old: Line, line: Line, at: int) -> Segment:
    """The segment of `line`, in which every type takes as long with its losses as on `old`."""
    segment = line.segments[at]

    def time(family: Family) -> int:
        return max(1, segment.time(family) + _lost(old, at, family) - _lost(line, at, family))

    def times(kind: str) -> tuple[int, int]:
        out, back = (time(Family(kind, way)) for way in DIRECTIONS)
        return out, back

    own = [kind for kind in line.types if kind in segment.type_times or times(kind) != times("")]
    out, back = times("")
    return replace(segment, run_time=out, run_time_back=back, type_times={k: times(k) for k in own})


def _lost(line: Line, segment: int, family: Family) -> int:
    """What a train that makes the line's stops loses in this segment."""
    near, far = (
        line.is_end(point) or bool(line.stop(point, family.type))
        for point in Route(segment, segment + 1).points[along(family.direction)]
    )
    starting, braking = line.starting(segment, family.type), line.braking(segment, family.type)
    return (starting if near else 0) + (braking if far else 0)
