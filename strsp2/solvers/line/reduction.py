"""From a problem to the line engine's arrays, and from its times back to a timetable."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from strsp2.railway.problem import Problem
from strsp2.railway.running.claims import following_gap
from strsp2.railway.running.journey import Journey, Leg
from strsp2.railway.running.movement import LegId
from strsp2.railway.timetable import Timetable
from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.line.fitting import run_through
from strsp2.solvers.line.network import (
    ARRIVAL,
    BLOCK,
    LEG,
    NEVER,
    SECTION,
    SIDING,
    SPAN,
    STANDING,
    UNDER_WAY,
    Network,
)
from strsp2.solvers.line.task import Demand


@dataclass(frozen=True, eq=False)
class Reduction:
    """The network's train t is what is left of `problem.trains[order[t]]`.

    Of the runs that have ended, it keeps only how soon they let the others go.
    """

    problem: Problem

    @cached_property
    def order(self) -> list[int]:
        """Each set's trains in a row, but for those that have arrived."""
        order = []
        for train in (at for at, before in enumerate(self.problem.takes_over) if before is None):
            order.append(train)
            while (successor := self.problem.hands_over[order[-1]]) is not None:
                order.append(successor)
        return [train for train in order if not self.problem.journeys[train].legs[-1].ended]

    @cached_property
    def network(self) -> Network:
        problem, line = self.problem, self.problem.line
        legs = self._legs()
        barred, blocks = self._describe_runs(legs)
        self._link(legs)
        if problem.now is not None:
            self._follow_the_past(legs)
        loops = 0, *line.loops, len(line.segments)
        tracks = np.array([line.tracks[point] if problem.can_fill(point) else 0 for point in loops])
        sections, margin = self._sections(legs), problem.track_margin
        reach = max(sections["reach"].max(), legs["entry_until"].max()) + margin
        has_stop_rules = bool(legs["least_hold"].any() or legs["entry_until"].any())
        rules = margin, problem.time_step, int(reach), has_stop_rules
        network = Network(legs, sections, barred, blocks, tracks, *rules)
        legs["earliest"] = run_through(network, legs["earliest"])
        return network

    @cached_property
    def demand(self) -> Demand:
        problem = self.problem
        trains = [problem.trains[at] for at in self.order]
        units = {w: int(w / problem.weight_unit) for w in {train.weight for train in trains}}
        waits = map(problem.longest_wait, trains)
        alone = np.array([problem.journeys[at].arrival for at in self.order])
        lateness_so_far = (
            journey.arrival - train.due
            for train, journey in zip(problem.trains, problem.journeys, strict=True)
            if journey.legs[-1].ended and train.due is not None
        )
        return Demand(
            due=np.array([NEVER if train.due is None else train.due for train in trains]),
            weight=np.array([units[train.weight] for train in trains]),
            deadline=np.minimum(NEVER, alone + [NEVER if wait is None else wait for wait in waits]),
            alone=alone,
            late_so_far=max([0, *lateness_so_far]),
        )

    def timetable(self, times: Ints) -> Timetable:
        leaves = [list(journey.earliest) for journey in self.problem.journeys]
        flat, first = times.tolist(), 0
        for train, journey in zip(self.order, self._to_come, strict=True):
            count = len(journey.legs)
            leaves[train][-count:], first = flat[first : first + count], first + count
        return Timetable.of_legs(self.problem, leaves)

    def times(self, timetable: Timetable) -> Ints:
        trains = zip(self.order, self._to_come, strict=True)
        to_come = (timetable.leaves[train][-len(journey.legs) :] for train, journey in trains)
        return np.array([time for times in to_come for time in times], np.int64)

    @cached_property
    def _to_come(self) -> list[Journey]:
        """By the network's train, its journey without the legs that have ended."""
        journeys, earliest = [], self.problem.behind_the_past()
        for train in self.order:
            route, legs, _ = self.problem.journeys[train]
            ended = next(at for at, leg in enumerate(legs) if not leg.ended)
            journeys.append(Journey(route, legs[ended:], tuple(earliest[train][ended:])))
        return journeys

    @cached_property
    def _runs(self) -> list[Leg]:
        """By the network's leg."""
        return [leg for journey in self._to_come for leg in journey.legs]

    def _legs(self) -> Records:
        counts = np.array([len(journey.legs) for journey in self._to_come])
        legs, last = np.zeros(counts.sum(), LEG), counts.cumsum() - 1
        legs["train"] = train = np.repeat(np.arange(len(counts)), counts)
        legs["first"], legs["last"] = (last - counts + 1)[train], last[train]
        legs["section"] = [leg.section for leg in self._runs]
        outward = np.array([j.route.origin < j.route.destination for j in self._to_come])[train]
        legs["origin"] = legs["section"] + np.where(outward, 0, 1)
        legs["target"] = legs["section"] + np.where(outward, 1, 0)
        legs["earliest"] = [time for journey in self._to_come for time in journey.earliest]
        legs["step"] = self.problem.time_step
        return legs

    def _describe_runs(self, legs: Records) -> tuple[Records, Records]:
        """Return the network's `barred` and `blocks`, whose rows legs that run alike share."""
        problem, numbers = self.problem, dict[Leg, int]()
        kinds = np.array([numbers.setdefault(run, len(numbers)) for run in self._runs])
        runs, claims = list(numbers), list(map(problem.claim, numbers))
        barred = [problem.barred(run) if problem.closures else () for run in runs]
        spans = np.cumsum([0, *map(len, barred)])
        by_kind = {
            "duration": [claim.arrives for claim in claims],
            "lead": [claim.lead for claim in claims],
            "until": [claim.until for claim in claims],
            "entry_until": [claim.entry_until or 0 for claim in claims],
            "least_hold": [NEVER if run.too_long else run.least_hold for run in runs],
            "takes_track": [-NEVER if run.has_come else run.duration for run in runs],
            "blocks": np.cumsum([0, *(len(claim.needs) for claim in claims)]),
            "barred_from": spans,
            "barred_to": spans[1:],
        }
        for field, values in by_kind.items():
            legs[field] = np.asarray(values)[kinds]
        legs["least_hold"][legs["first"]] = 0
        needs, frees = [t for c in claims for t in c.needs], [t for c in claims for t in c.frees]
        blocks = np.column_stack([needs, frees]).view(BLOCK).ravel()
        return np.array([span for each in barred for span in each], SPAN), blocks

    def _link(self, legs: Records) -> None:
        """Join the legs into sets, and say on what track each begins."""
        problem, train = self.problem, legs["train"]
        first, last = np.unique(legs["first"]), np.unique(legs["last"])
        pairs = zip(self.order, [-1, *self.order], strict=False)
        takes_over = np.array([problem.takes_over[at] == before for at, before in pairs])
        hands_over = np.append(takes_over[1:], False)
        legs["set"] = (~takes_over).cumsum()[train] - 1
        stands = np.array([*(leg.stop for leg in self._runs[1:]), 0])
        stands[last[:-1]] = [problem.trains[at].turnaround for at in self.order[1:]]
        legs["lag"] = legs["duration"] + stands
        legs["lag"][last[~hands_over]] = -1
        legs["elapsed"] = legs["lag"].cumsum() - legs["lag"]

        legs["start"] = ARRIVAL
        legs["start"][first] = starts = self._starts()
        legs["keeps"] = np.roll(legs["start"] == ARRIVAL, -1)

        is_free = (starts == SIDING) & ~takes_over & ~hands_over
        legs["pattern"] = np.where(is_free, self._patterns(), -1)[train]

    def _patterns(self) -> list[int]:
        """By train, a number that it shares with those that can swap paths with it, or -1."""
        claim, numbers, patterns = self.problem.claim, dict[object, int](), {}
        for runs in dict.fromkeys(journey.legs for journey in self._to_come):
            shape = tuple(
                (r.route, r.stop, r.clears, claim(r), r.least_hold, r.too_long) for r in runs
            )
            # After a swap, each is held at least as long as one must keep behind the other.
            can_stop = all(
                run.least_hold <= min(following_gap(claim(r), claim(r)) for r in (before, run))
                for before, run in pairwise(runs)
                if run.least_hold
            )
            patterns[runs] = numbers.setdefault(shape, len(numbers)) if can_stop else -1
        return [patterns[journey.legs] for journey in self._to_come]

    def _starts(self) -> Ints:
        """By train, where its first leg to come begins."""
        problem, starts = self.problem, []
        any_on_a_track = problem.now is not None or any(train.after for train in problem.trains)
        came_by = {stay.leaving: stay.arriving for stay in problem.stays} if any_on_a_track else {}
        for train, journey in zip(self.order, self._to_come, strict=True):
            came = came_by.get(LegId(train, len(problem.journeys[train].legs) - len(journey.legs)))
            if came is None:
                starts.append(UNDER_WAY if journey.legs[0].begun else SIDING)
            else:
                has_ended = problem.journeys[came.train].legs[came.leg].ended
                starts.append(STANDING if has_ended else ARRIVAL)
        return np.array(starts)

    def _sections(self, legs: Records) -> Records:
        line, section = self.problem.line, legs["section"]
        sections = np.zeros(len(line.sections), SECTION)
        sections["blocks"][section] = [len(run.blocks) for run in self._runs]
        sections["double"] = [line.is_double(at) for at in range(len(sections))]
        sections["under_way"][section[legs["start"] == UNDER_WAY]] = True
        sections["shortest"] = NEVER
        np.minimum.at(sections["shortest"], section, legs["duration"])
        np.maximum.at(sections["lead"], section, legs["lead"])
        np.maximum.at(sections["reach"], section, legs["until"])
        sections["reach"] += sections["lead"] + 1
        users = np.bincount(section, minlength=len(sections))
        sections["legs_from"] = users.cumsum() - users
        return sections

    def _follow_the_past(self, legs: Records) -> None:
        """Keep each leg behind its set's turnaround, and behind the legs that are under way."""
        problem, earliest = self.problem, legs["earliest"]
        for first, train in zip(np.unique(legs["first"]), self.order, strict=True):
            if (before := problem.takes_over[train]) is not None:
                turned = problem.journeys[before].arrival + problem.trains[train].turnaround
                earliest[first] = max(earliest[first], turned)
        under_way = sorted(
            (self._runs[at].left, problem.trains[self.order[legs["train"][at]]].name, at)
            for at in np.flatnonzero(legs["start"] == UNDER_WAY)
        )
        for turn, (_, _, own) in enumerate(under_way):
            legs["precedence"][own], legs["step"][own] = len(under_way) - turn, 1
            behind = (legs["section"] == legs["section"][own]) & (legs["precedence"] == 0)
            for at in np.flatnonzero(behind):
                if headway := problem.headway(self._runs[own], self._runs[at]):
                    earliest[at] = max(earliest[at], earliest[own] + headway)
