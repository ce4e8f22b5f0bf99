"""The order of the search: any pattern, then the fewest sets and the least waiting, then ties."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations_with_replacement, islice
from typing import ClassVar, NamedTuple

from strsp2.railway.line import Line, Segment
from strsp2.railway.problem import Problem
from strsp2.railway.services.hours import Group
from strsp2.railway.services.pattern import Pattern, Working
from strsp2.railway.services.service import Service, Specification
from strsp2.solvers.clock import Clock
from strsp2.solvers.pattern.reduction import Reduction
from strsp2.solvers.pattern.task import NO_LIMIT, Limit
from strsp2.solvers.pattern.tree import Tree

# How many sets each service has.
Sharing = tuple[int, ...]

# The steps of a first run. Each round of runs then gets so many times more than the last.
_FIRST_STEPS = 600
_GROWTH_WITHOUT_PATTERN, _GROWTH_WITH_PATTERN = 1.3, 2
# The steps of a run that only breaks a tie, or only serves to explain.
_SIDE_STEPS = 20_000
_SHARINGS_A_ROUND = 200
_LONGEST_STRETCH = 6


class _Best(NamedTuple):
    pattern: Pattern
    sharing: Sharing
    waiting: int


class _Part:
    """The line, or a stretch of it, with its search tree."""

    def __init__(self, specification: Specification, group: Group, stretch: range) -> None:
        self.reduction = Reduction(specification, group, stretch)
        self.tree = Tree(self.reduction.task)

    def has_pattern(self, steps: int, clock: Clock) -> bool | None:
        """None if these steps do not tell."""
        if not self.reduction.trips:
            return True
        for _ in self.tree.patterns(self.reduction.limits, NO_LIMIT, steps, clock):
            return True
        return False if self.tree.is_exhausted else None


class PatternEngine:
    """For a `group` of the services, by default all, whose hours it takes as given.

    `is_proven` says that no pattern is better than `pattern`, or else that there is none.
    """

    name: ClassVar[str] = "pattern"

    def __init__(self, specification: Specification, group: Group | None = None) -> None:
        self.specification, self.group = specification, group or specification.hours
        sections = len(specification.problem.line.sections)
        self._whole, self.is_proven = _Part(specification, self.group, range(sections)), False
        self._best: _Best | None = None
        self._forbidding = range(sections)
        # The stretches that may have no pattern, shortest first.
        self._stretches: dict[range, _Part | None] = {
            range(start, start + length): None
            for length in range(1, min(sections, _LONGEST_STRETCH + 1))
            for start in range(sections - length + 1)
        }

    @property
    def pattern(self) -> Pattern | None:
        return replace(self._best.pattern, optimal=self.is_proven) if self._best else None

    def search(self, clock: Clock) -> None:
        """Until it is proven, or time runs out."""
        self._find_any(clock)
        if self._best:
            self._find_best(clock)

    def break_ties(self, clock: Clock) -> None:
        """Among patterns as good, find the one whose tightest turnaround has most to spare."""
        if not self._best:
            return
        sharings = _sharings(self._whole.reduction.fewest_sets(), sum(self._best.sharing))
        for sharing in dict.fromkeys([self._best.sharing, *islice(sharings, _SHARINGS_A_ROUND)]):
            self._spare_most(sharing, clock)

    def equals(self, workings: Sequence[Working], clock: Clock) -> Iterator[tuple[Working, ...]]:
        """Other ways to work the group with as many sets and no more waiting."""
        reduction = self._whole.reduction
        sets = list(reduction.with_sets([working.sets for working in workings]))
        for limits in reduction.other_minutes():
            found = self._patterns(sets + limits, reduction.waiting(workings), _FIRST_STEPS, clock)
            yield from (each.pattern.workings for each in islice(found, 1))

    def forbidding_stretch(self, clock: Clock) -> range:
        """Once it is proven that there is no pattern: as few sections as show that alone."""
        for stretch in list(self._stretches):
            if len(stretch) < len(self._forbidding) and clock.left:
                self._try_stretch(stretch, _SIDE_STEPS, clock)
        return self._forbidding

    @staticmethod
    def is_possible(
        specification: Specification, group: Group, stretch: range, clock: Clock
    ) -> bool:
        """Whether a short search finds a pattern for these sections alone."""
        return bool(_Part(specification, group, stretch).has_pattern(_SIDE_STEPS, clock))

    @staticmethod
    def rehearse() -> None:
        """Call the kernel, so that it can be compiled."""
        specification = Specification(Problem(Line([Segment(1)]), []), [Service("any", 600)])
        PatternEngine.is_possible(specification, specification.hours, range(1), Clock())

    def _find_any(self, clock: Clock) -> None:
        """The whole line and its stretches take turns, with as much work for either. A stretch only
        drops rules, so if it has no pattern the line has none."""
        steps = _FIRST_STEPS
        while not self.is_proven and clock.left:
            self._best = next(self._patterns([], NO_LIMIT, steps, clock), None)
            if self._best:
                return
            self.is_proven, work = self._whole.tree.is_exhausted, self._whole.tree.work
            for stretch in list(self._stretches):
                if work > 0 and not self.is_proven and clock.left:
                    work -= self._try_stretch(stretch, 3 * steps, clock)
            steps = int(steps * _GROWTH_WITHOUT_PATTERN)

    def _try_stretch(self, stretch: range, steps: int, clock: Clock) -> int:
        """Return the work that it took."""
        part = self._stretches[stretch] or _Part(self.specification, self.group, stretch)
        self._stretches[stretch], has_pattern = part, part.has_pattern(steps, clock)
        if has_pattern:
            del self._stretches[stretch]
        elif has_pattern is not None:
            self.is_proven, self._forbidding = True, stretch
        return part.tree.work

    def _find_best(self, clock: Clock) -> None:
        """A sharing is settled once it is known to have nothing better than the best so far."""
        settled, steps = set[Sharing](), _FIRST_STEPS
        while clock.left:
            unsettled = (sharing for sharing in self._rival_sharings() if sharing not in settled)
            if not (sharings := list(islice(unsettled, _SHARINGS_A_ROUND))):
                self.is_proven = True
                return
            undecided = set[Sharing]()
            for sharing in chain(sharings, self._sharings_near_best()):
                if sharing not in settled and sharing not in undecided:
                    (settled if self._settle(sharing, steps, clock) else undecided).add(sharing)
            steps *= _GROWTH_WITH_PATTERN if undecided else 1

    def _rival_sharings(self) -> Iterator[Sharing]:
        """All with no more sets than the best, fewest first."""
        assert self._best
        fewest = self._whole.reduction.fewest_sets()
        for total in range(sum(fewest), sum(self._best.sharing) + 1):
            yield from _sharings(fewest, total)

    def _sharings_near_best(self) -> Iterator[Sharing]:
        """With many services, the rivals are too many to wait for."""
        assert self._best
        for service in range(len(self._best.sharing)):
            yield tuple(sets - (at == service) for at, sets in enumerate(self._best.sharing))
        yield self._best.sharing

    def _settle(self, sharing: Sharing, steps: int, clock: Clock) -> bool:
        assert self._best
        if sum(sharing) > sum(self._best.sharing):
            return True
        # Sets come before waiting, so only a sharing with as many as the best must wait less.
        has_fewer = sum(sharing) < sum(self._best.sharing)
        most_waiting = NO_LIMIT if has_fewer else self._best.waiting - 1
        limits = self._whole.reduction.with_sets(sharing)
        for better in self._patterns(limits, most_waiting, steps, clock):
            self._best = better
        return self._whole.tree.is_exhausted

    def _spare_most(self, sharing: Sharing, clock: Clock) -> None:
        """By bisection. The least gain is tried first, since mostly not even that can be had."""
        assert self._best
        reduction, has_gained = self._whole.reduction, False
        spares = reduction.spares(sharing)
        while spares := [spare for spare in spares if spare > self._best.pattern.least_spare]:
            tried = len(spares) // 2 if has_gained else 0
            limits = [*reduction.with_sets(sharing), *reduction.with_spare(spares[tried])]
            if better := next(self._patterns(limits, self._best.waiting, _SIDE_STEPS, clock), None):
                self._best, has_gained = better, True
            else:
                spares = spares[:tried]

    def _patterns(
        self, limits: Iterable[Limit], most_waiting: int, steps: int, clock: Clock
    ) -> Iterator[_Best]:
        reduction, tree = self._whole.reduction, self._whole.tree
        for times in tree.patterns([*reduction.limits, *limits], most_waiting, steps, clock):
            pattern = reduction.pattern(times)
            sharing = tuple(working.sets for working in pattern.workings)
            yield _Best(pattern, sharing, tree.task.waiting(times))


def _sharings(fewest: Sequence[int], total: int) -> Iterator[Sharing]:
    """Every way to share out `total` sets, so that each service has its fewest or more."""
    for extra in combinations_with_replacement(range(len(fewest)), total - sum(fewest)):
        yield tuple(sets + extra.count(service) for service, sets in enumerate(fewest))
