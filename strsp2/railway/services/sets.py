"""Train sets: the chains of trains that `after` links, and linking a day with as few as can be."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from strsp2.railway.problem import Problem


def sets_of(problem: Problem) -> tuple[tuple[int, ...], ...]:
    """Each set's trains in their order, by index. The set that leaves first comes first."""
    next_train = {problem.index[t.after]: at for at, t in enumerate(problem.trains) if t.after}
    chains = [[at] for at, train in enumerate(problem.trains) if not train.after]
    for chain in chains:
        while chain[-1] in next_train:
            chain.append(next_train[chain[-1]])
    return tuple(sorted(map(tuple, chains), key=lambda chain: problem.journeys[chain[0]].ready))


def set_numbers(problem: Problem) -> dict[str, int]:
    """By train name, from 1. Empty if no train is linked, as the sets are then unknown."""
    if not any(train.after for train in problem.trains):
        return {}
    numbered = enumerate(sets_of(problem), 1)
    return {problem.trains[at].name: number for number, chain in numbered for at in chain}


def linked(problem: Problem, turnaround: int) -> Problem:
    """With the fewest sets that can work the trains at their wanted times. Given links stay.

    A train can take any set of its type that has stood at its origin for `turnaround`, and so can
    every later train from there. So it never costs a set to take one, whichever it is. The one
    that came last is taken, which keeps the stays short. No set runs empty.
    """
    trains = list(problem.trains)
    # By type and station: when a set is ready to leave again, and the train that brought it.
    standing: dict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
    for chain in sets_of(problem):
        first, last = chain[0], chain[-1]
        journey = problem.journeys[first]
        there = standing[trains[first].type, journey.route.origin]
        if taken := max((each for each in there if each[0] <= journey.ready), default=None):
            there.remove(taken)
            trains[first] = replace(
                trains[first], after=trains[taken[1]].name, turnaround=turnaround
            )
        ends = trains[last].type, problem.journeys[last].route.destination
        standing[ends].append((_last_arrival(problem, chain) + turnaround, last))
    return replace(problem, trains=trains)


def unlinked(problem: Problem) -> Problem:
    return replace(problem, trains=[replace(t, after="", turnaround=0) for t in problem.trains])


def _last_arrival(problem: Problem, chain: Sequence[int]) -> int:
    """A given link may hold a train back beyond its wanted time."""
    arrival = problem.journeys[chain[0]].arrival
    for at in chain[1:]:
        journey = problem.journeys[at]
        late = problem.on_step(arrival + problem.trains[at].turnaround) - journey.ready
        arrival = journey.arrival + max(0, late)
    return arrival
