"""Train sets: the chains of trains that `after` links, and linking a day with as few as can be."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from dataclasses import replace

from strsp2.base.fields import unused_name
from strsp2.railway.problem import Problem
from strsp2.railway.running.claims import Span
from strsp2.railway.running.journey import Journey, journey_of
from strsp2.railway.running.movement import tracks_needed
from strsp2.railway.train import Train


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


def set_names(problem: Problem) -> dict[str, str]:
    """By train name: the `set` of the train that begins its day, or else the set's number.

    Empty if no train is linked or names a set, as the sets are then unknown.
    """
    trains, names, used = problem.trains, dict[str, str](), set[str]()
    if any(train.after or train.set for train in trains):
        given = {train.set for train in trains if not train.after}
        for number, chain in enumerate(sets_of(problem), 1):
            own = trains[chain[0]].set
            used.add(name := unused_name(own or str(number), used if own else used | given))
            names |= {trains[at].name: name for at in chain}
    return names


def linked(problem: Problem, turnaround: int, alike: Collection[str] = ()) -> Problem:
    """With the fewest sets that can work the trains at their wanted times. Given links stay.

    A set keeps its type and length, but the types that are `alike` share their sets. No set runs
    empty, and none is left to stand where another train needs its track.
    """
    return linked_by(
        problem, lambda _: turnaround, lambda t: t.type in alike or (t.type, t.length_m)
    )


def linked_by(
    problem: Problem, turnaround: Callable[[Train], int], stock: Callable[[Train], Hashable]
) -> Problem:
    """A train may take over from one of the same `stock`, after its own `turnaround`. One that
    names its `set` begins that set's day.

    A set that is ready for one departure is ready for every later one from there, so it never costs
    a set to take one. The one that came last is taken, since its stay is in the fewest trains' way.
    """
    trains, journeys = list(problem.trains), _behind_their_sets(problem)
    leaves, margin = [journey.earliest for journey in journeys], problem.track_margin
    held = defaultdict[int, list[Span]](list)  # The tracks of the stations without sidings.
    for stay in (stay for stay in problem.stays if not problem.line.has_sidings(stay.point)):
        held[stay.point].append(stay.span(journeys, leaves, margin))
    # By stock and station: when each set arrives, and with which train.
    standing = defaultdict[Hashable, list[tuple[int, int]]](list)
    for chain in sets_of(problem):
        first, last = trains[chain[0]], chain[-1]
        origin, ready = journeys[chain[0]].route.origin, journeys[chain[0]].ready
        there = [] if first.set else standing[stock(first), origin]
        if taken := max((s for s in there if s[0] + turnaround(first) <= ready), default=None):
            # Linked or not, the two trains hold a track as they arrive and as they leave.
            since = min(taken[0] + margin, ready)
            meanwhile = ((a, b) for a, b in held.get(origin, ()) if a < ready and since < b)
            if since == ready or tracks_needed(meanwhile) < problem.line.tracks[origin]:
                there.remove(taken)
                held.get(origin, []).append((since, ready))
                link = trains[taken[1]].name
                trains[chain[0]] = replace(first, after=link, turnaround=turnaround(first))
        ends = stock(trains[last]), journeys[last].route.destination
        standing[ends].append((journeys[last].arrival, last))
    return replace(problem, trains=trains)


def unlinked(problem: Problem) -> Problem:
    return replace(problem, trains=[replace(t, after="", turnaround=0) for t in problem.trains])


def _behind_their_sets(problem: Problem) -> list[Journey]:
    """A given link may hold a train back, and the train may make up for that at a long stop."""
    journeys = list(problem.journeys)
    for at in (at for chain in sets_of(problem) for at in chain):
        if (before := problem.takes_over[at]) is not None:
            ready = journeys[before].arrival + problem.trains[at].turnaround
            if ready > journeys[at].ready:
                late = replace(problem.trains[at], ready=ready)
                journeys[at] = journey_of(late, problem.line, problem.time_step)
    return journeys
