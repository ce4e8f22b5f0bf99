"""What crossings between stations show: a loop that is not listed, or else double track."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from statistics import median
from typing import NamedTuple

from strsp2.io.inference.meetings import Change, Encounters, Meeting
from strsp2.io.inference.options import DOUBLE_TRACK, UNLISTED_LOOPS
from strsp2.io.inference.paths import MINUTE, Traffic

# One clash is a mistake. It takes two at one place to show a loop or a signal there, and three to
# show double track, or that a line has signals between its stations.
AGAIN, OFTEN = 2, 3
# Crossings belong to one stretch if at most this many segments with none lie between them.
_QUIET_SEGMENTS = 1
# A loop that is not listed lies at least this share of the running time from either station.
_LOOP_MARGIN = 0.1

Stretch = dict[int, list[Meeting]]  # By segment.


class OpenLine(NamedTuple):
    """`loops` has, by segment, how far along it each lies. `double` has the stretches of double
    track, each with the crossings that show it."""

    loops: dict[int, list[float]]
    double: list[Stretch]


def open_line(
    encounters: Encounters,
    station_for: Callable[[Meeting], int | None],
    double: Collection[int],
    off: Collection[str],
) -> OpenLine:
    """`station_for` gives a station that can serve a crossing, and `double` has the segments that
    are known to be double."""
    found = OpenLine({}, [])
    for stretch in _stretches(encounters, double):
        stations = {m: station_for(m) for own in stretch.values() for m in own}
        loops = {
            segment: _loop_sites(
                encounters.traffic, segment, [m for m in own if stations[m] is None]
            )
            for segment, own in stretch.items()
            if UNLISTED_LOOPS not in off
        }
        served = [len(own) for sites in loops.values() for own in sites.values()]
        if DOUBLE_TRACK not in off and _shows_double_track(stations, served):
            found.double.append(stretch)
        else:
            found.loops.update({at: sorted(sites) for at, sites in loops.items() if sites})
    return found


def _shows_double_track(stations: Mapping[Meeting, int | None], served: list[int]) -> bool:
    """Whether a stretch has crossings all along it, or too many that no one place can serve.
    `served` has the number of them that each new loop would."""
    if unrelated(meeting.names for meeting in stations) < OFTEN:
        return False
    if len({meeting.segment for meeting in stations}) >= OFTEN:
        return True
    at_stations = Counter(point for point in stations.values() if point is not None)
    unexplained = len(stations) - at_stations.total() - sum(n for n in served if n >= AGAIN)
    at_one_place = max([0, *served, *at_stations.values()])
    return unexplained > 0 and len(stations) - at_one_place >= min(OFTEN, max(AGAIN, at_one_place))


def unrelated(clashes: Iterable[tuple[str, str]]) -> int:
    """How many trains would have to be wrong to explain these clashes, by greedy vertex cover.
    One mistimed train meets many others, and is still only one mistake."""
    left, wrong = set(clashes), 0
    while left:
        counts = Counter(name for pair in sorted(left) for name in pair)
        worst = max(counts, key=counts.__getitem__)
        left, wrong = {pair for pair in left if worst not in pair}, wrong + 1
    return wrong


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


def _loop_sites(
    traffic: Traffic, segment: int, meetings: list[Meeting]
) -> dict[float, list[Meeting]]:
    """By how far along the segment it lies, each loop with the crossings that it serves.

    One loop may miss a few, which are then mistakes. Two crossings that support each other, and
    are too few to show double track, may have a loop each.
    """
    if unrelated(meeting.names for meeting in meetings) < AGAIN:
        return {}
    spans = {meeting: _span(traffic, segment, meeting) for meeting in meetings}
    middles = {meeting: _inside((low + high) / 2) for meeting, (low, high) in spans.items()}
    middle = median(middles.values())
    sites = [middle, *middles.values(), *(_inside(end) for span in spans.values() for end in span)]
    served = {s: [m for m, (low, high) in spans.items() if low <= s <= high] for s in sites}
    best = max(served, key=lambda site: (len(served[site]), -abs(site - middle)))
    if len(served[best]) >= AGAIN:
        return {best: served[best]}
    alone = {site: [meeting] for meeting, site in middles.items() if meeting in served[site]}
    return alone if len(alone) == len(meetings) == AGAIN else {}


def _inside(share: float) -> float:
    return min(max(share, _LOOP_MARGIN), 1 - _LOOP_MARGIN)


def _span(traffic: Traffic, segment: int, meeting: Meeting) -> tuple[float, float]:
    """The shares of the segment between which the two trains can be together, at their usual
    speeds and give or take the rounding of their times."""
    out, back = meeting.first.departure(segment), meeting.second.departure(segment + 1)
    earliest, latest = traffic.usual
    rounding = max(meeting.first.resolution, meeting.second.resolution)
    both_runs = max(1, traffic.usual_gap[out] + traffic.usual_gap[back])
    return (
        1 - (latest[out + 1] + rounding - earliest[back]) / both_runs,
        (latest[back + 1] + rounding - earliest[out]) / both_runs,
    )
