"""What crossings between stations show: a loop that is not listed, or else double track."""

from collections.abc import Callable, Collection
from statistics import median
from typing import NamedTuple

from strsp2.io.inference.corrections import DOUBLE_TRACK, UNLISTED_LOOPS
from strsp2.io.inference.meetings import Change, Encounters, Meeting
from strsp2.io.inference.paths import MINUTE, Day

# One clash is a mistake. It takes two at one place to show a loop or a signal there, and three to
# show double track, or that a line has signals between its stations.
AGAIN, OFTEN = 2, 3
# Crossings belong to one stretch if at most this many segments with none lie between them.
_QUIET_SEGMENTS = 1
# A loop that is not listed lies at least this share of the running time from either station.
_LOOP_MARGIN = 0.1

Stretch = dict[int, list[Meeting]]  # By segment.


class OpenLine(NamedTuple):
    """`loops` has, by segment, how far along it one lies. `double` has the stretches of double
    track, each with the crossings that show it."""

    loops: dict[int, float]
    double: list[Stretch]


def open_line(
    encounters: Encounters,
    has_station: Callable[[Meeting], bool],
    double: Collection[int],
    off: Collection[str],
) -> OpenLine:
    """`has_station` says whether a station can serve a crossing, and `double` has the segments
    that are known to be double.

    A stretch is double if loops leave crossings there often, or would have to be all along it.
    """
    found = OpenLine({}, [])
    for stretch in _stretches(encounters, double):
        sites, left = {}, 0
        for segment, meetings in stretch.items():
            between = [meeting for meeting in meetings if not has_station(meeting)]
            site = None if UNLISTED_LOOPS in off else _loop_site(encounters.day, segment, between)
            if site is None:
                left += len(between)
            else:
                sites[segment] = site
        if max(left, len(stretch)) >= OFTEN and DOUBLE_TRACK not in off:
            found.double.append(stretch)
        else:
            found.loops.update(sites)
    return found


def _stretches(encounters: Encounters, double: Collection[int]) -> list[Stretch]:
    """The crossings that the times put between stations, and for which no train can be waiting.

    One that misses a station only by rounding is among them, since on double track with short
    segments they all do.
    """
    stretches: list[Stretch] = []
    crossings = [(m.segment, m) for m in encounters.meetings if m.segment is not None]
    for segment, meeting in sorted(crossings, key=lambda crossing: crossing[0]):
        if segment in double or any(
            place.change == Change.NOTHING or encounters.stand(meeting, place.point) > MINUTE
            for place in meeting.places
        ):
            continue
        if not stretches or segment - max(stretches[-1]) > _QUIET_SEGMENTS + 1:
            stretches.append({})
        stretches[-1].setdefault(segment, []).append(meeting)
    return stretches


def _loop_site(day: Day, segment: int, meetings: list[Meeting]) -> float | None:
    """How far along the segment one loop would serve these crossings, if any would. It may miss
    one or two, which are then mistakes."""
    if not meetings:
        return None
    spans = [_span(day, segment, meeting) for meeting in meetings]
    middle = median((low + high) / 2 for low, high in spans)
    sites = [middle, *(end for span in spans for end in span)]
    sites = [min(max(site, _LOOP_MARGIN), 1 - _LOOP_MARGIN) for site in sites]
    served = {site: sum(low <= site <= high for low, high in spans) for site in sites}
    best = max(served, key=lambda site: (served[site], -abs(site - middle)))
    missed = len(spans) - served[best]
    return best if served[best] >= AGAIN and missed < min(OFTEN, served[best]) else None


def _span(day: Day, segment: int, meeting: Meeting) -> tuple[float, float]:
    """The shares of the segment between which the two trains can be together, at their usual
    speeds and give or take a minute."""
    out, back = meeting.first.departure(segment), meeting.second.departure(segment + 1)
    earliest, latest = day.usual
    both_runs = max(1, day.usual_gap[out] + day.usual_gap[back])
    return (
        1 - (latest[out + 1] + MINUTE - earliest[back]) / both_runs,
        (latest[back + 1] + MINUTE - earliest[out]) / both_runs,
    )
