"""Who takes turns on which track: the running lines, and the stays at loops."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, cast

from strsp2.railway.line import Line
from strsp2.railway.running.claims import Span
from strsp2.railway.running.journey import Journey, Leg


def running_line(leg: Leg, line: Line) -> tuple[int, int]:
    """What trains take turns on: a section, and on double track one direction of it."""
    return leg.section, leg.route.direction if line.is_double(leg.section) else 0


def tracks_needed(spans: Iterable[Span]) -> int:
    """The most of these stays that overlap."""
    changes = sorted(change for since, until in spans for change in ((since, 1), (until, -1)))
    return max(accumulate(change for _, change in changes), default=0)


class LegId(NamedTuple):
    """`problem.journeys[train].legs[leg]`."""

    train: int
    leg: int


class Stay(NamedTuple):
    """One track at a loop, held from the end of `arriving` until after `leaving` begins.

    A train that comes from a siding has no `arriving`, and one that goes to a siding no `leaving`.
    """

    point: int
    arriving: LegId | None
    leaving: LegId | None

    @property
    def last(self) -> LegId:
        """The leg of the train that frees the track."""
        return cast(LegId, self.leaving or self.arriving)

    def span(
        self, journeys: Sequence[Journey], leaves: Sequence[Sequence[int]], margin: int
    ) -> Span:
        """When the track is held, if train i begins its leg k at `leaves[i][k]`."""
        times = []
        if self.arriving:
            train, leg = self.arriving
            times.append(journeys[train].legs[leg].arrival(leaves[train][leg]))
        if self.leaving:
            times.append(leaves[self.leaving.train][self.leaving.leg])
        return times[0], max(times) + margin


def stays_of(
    journeys: Sequence[Journey], takes_over: Sequence[int | None], line: Line
) -> Iterator[Stay]:
    """A train holds a track wherever it starts, ends or comes to a loop, if only for an instant.

    Without sidings, a set keeps one track from its arrival until its next train leaves. A stay
    that ended before `now` is left out.
    """
    keeps_track = {
        train: before
        for train, before in enumerate(takes_over)
        if before is not None and not line.has_sidings(journeys[train].route.origin)
    }
    handing_over = set(keeps_track.values())
    for train, (route, legs, _) in enumerate(journeys):
        arriving = None
        if (before := keeps_track.get(train)) is not None:
            arriving = LegId(before, len(journeys[before].legs) - 1)
        for at, leg in enumerate(legs):
            if not leg.begun:
                yield Stay(leg.route.origin, arriving, LegId(train, at))
            arriving = LegId(train, at)
        if not (legs[-1].ended or train in handing_over):
            yield Stay(route.destination, arriving, None)
