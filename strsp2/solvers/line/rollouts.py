"""Dispatching the day, but playing each conflict out both ways first (a rollout algorithm).

That is what works in a jam. There the sweep's full loops hold each other up, and nearly every label
ends in a deadlock, which a dispatcher never gets into.
"""

from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.clock import Clock
from strsp2.solvers.compiler import helper, inlined, kernel
from strsp2.solvers.costs import COUNT, MAX, SUM
from strsp2.solvers.line.dispatching import (
    GONE,
    Dispatch,
    copy_dispatch,
    empty_dispatch,
    next_to_go,
    send,
    sets_of,
)
from strsp2.solvers.line.fitting import fit_in_order
from strsp2.solvers.line.network import NEVER, Network, gap
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.search.appraise import add_cost, cost_of

# These were tuned on generated days, and affect quality but not correctness.
_FIRST_HORIZONS, _HORIZONS = (0, 60, 300), (100, 500)  # legs for which a conflict is played out
_COST_PRICES, _OVERDUE_PRICE = {SUM: (0, 1), MAX: (10, 40)}, 100  # in seconds of waiting
_SIGHT = 2  # sections within which a train may be waited for
_GRACE = 240  # seconds by which it may come later than expected
_PAYING_MISSES, _MOST_MISSES = 8, 100  # runs in a row without a gain
# For a clock that goes by work: what a run counts as, each leg, and each leg of its horizon.
_RUN_SECONDS, _LEG_SECONDS, _TRIAL_SECONDS = 1e-3, 2e-6, 7e-8


class Rollouts:
    """After the first few, a run keeps the best timetable's order up to some time of day."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self._runs = self._misses = 0

    @property
    def is_useful(self) -> bool:
        """Late trains are better given up, which only the sweep does."""
        return self.progress.task.kind != COUNT and self._misses < _MOST_MISSES

    @property
    def is_paying(self) -> bool:
        return self._misses < _PAYING_MISSES

    def run(self, clock: Clock) -> None:
        network = self.progress.task.network
        plan, times = self._next_plan(), np.full(len(network.legs), NEVER)
        day, trial = (empty_dispatch(network, len(plan.sets)) for _ in range(2))
        is_complete = clock.watch(_play, plan, day, trial, times)
        clock.count(_RUN_SECONDS + len(times) * (_LEG_SECONDS + _TRIAL_SECONDS * plan.horizon))
        gained = is_complete and self.progress.take(fit_in_order(network, times))
        self._runs, self._misses = self._runs + 1, 0 if gained else self._misses + 1

    def _next_plan(self) -> "Plan":
        task, guide = self.progress.task, self.progress.times
        dice = np.random.default_rng(self._runs)
        horizon, since = int(dice.integers(*_HORIZONS)), int(dice.choice([0, dice.choice(guide)]))
        if self._runs < len(_FIRST_HORIZONS):
            horizon, since, guide = _FIRST_HORIZONS[self._runs], 0, np.full_like(guide, NEVER)
        price, sets = int(dice.choice(_COST_PRICES[task.kind])), sets_of(task.network)
        return Plan(task.network, task.terms, sets, guide, task.kind, horizon, since, price)


class Plan(NamedTuple):
    """Trains that are on the `guide`'s times keep its order, unless a trial says otherwise. A trial
    lasts `horizon` legs, and conflicts before `since` get none."""

    network: Network
    terms: Records
    sets: Records
    guide: Ints
    kind: int
    horizon: int
    since: int
    cost_price: int


@kernel
def _play(plan: Plan, day: Dispatch, trial: Dispatch, times: Ints, halt: Ints) -> bool:
    """Write the departures, and return whether all trains got through."""
    while not halt[0]:
        number = next_to_go(plan.network, plan.sets, day)
        if number < 0:
            break
        train_set = day.sets[number]
        until, gain = _rival(plan, day, number)
        holds = gain > 0
        if until and plan.horizon and train_set.time >= plan.since:
            sent = _try(plan, day, trial, number, 0 * until)  # A constant would be compiled anew.
            held = _try(plan, day, trial, number, until)
            holds = held < sent or (holds and held == sent)
        if holds:
            train_set.held_until = until
        else:
            times[train_set.leg] = train_set.time
            _send(plan, day, number)
    return day.tally[0].low == len(plan.sets)


@helper
def _try(plan: Plan, day: Dispatch, trial: Dispatch, number: int, held_until: int) -> float:
    """What it comes to if this set is held so long, and then each conflict goes the way that
    looks cheaper."""
    copy_dispatch(day, trial)
    trial.sets[number].held_until, legs = held_until, 0
    while legs < plan.horizon:
        if legs or held_until:
            number = next_to_go(plan.network, plan.sets, trial)
            if number < 0:
                break
            until, gain = _rival(plan, trial, number)
            if gain > 0:
                trial.sets[number].held_until = until
                continue
        _send(plan, trial, number)
        legs += 1
    tally, is_locked = trial.tally[0], number < 0
    for train_set in trial.sets[tally.low : tally.high]:
        if train_set.section != GONE:
            time = train_set.time if train_set.time < NEVER else max(train_set.ready, tally.now)
            _count(plan, tally, train_set.leg, NEVER if is_locked else time)
    priced = float(tally.cost) * plan.cost_price + float(tally.overdue) * _OVERDUE_PRICE
    return priced + tally.waiting


@inlined
def _send(plan: Plan, day: Dispatch, number: int) -> None:
    train_set = day.sets[number]
    if train_set.leg == plan.network.legs[train_set.leg].last:
        _count(plan, day.tally[0], train_set.leg, train_set.time)
    send(plan.network, day, number)


@inlined
def _count(plan: Plan, tally: Records, leg: int, time: int) -> None:
    """What the train of this leg costs if it leaves then, and is not hindered again."""
    leg_terms = plan.terms[leg]
    tally.cost = add_cost(plan.kind, tally.cost, cost_of(plan.kind, leg_terms, time))
    tally.waiting += _weight(plan, leg) * (time - plan.network.legs[leg].earliest)
    tally.overdue += _weight(plan, leg) * max(0, time - leg_terms.latest)


@inlined
def _weight(plan: Plan, leg: int) -> int:
    return max(1, plan.terms[leg].weight)


@inlined
def _rival(plan: Plan, day: Dispatch, number: int) -> tuple[int, int]:
    """Of the trains that this one would hold up in its section, the one most worth waiting for:
    until when to wait, 0 if there is none, and the weighted waiting that would be saved."""
    network, own = plan.network, day.sets[number]
    until, most = 0, 0
    for at in range(day.tally[0].low, 0 if own.held_until else day.tally[0].high):
        other = day.sets[at]
        apart = abs(other.section - own.section)
        if apart > _SIGHT or at == number or other.held_until or other.time == NEVER:
            continue
        leg = other.leg + apart
        if leg >= other.end or network.legs[leg].section != own.section:
            continue
        comes = other.time + network.legs[leg].elapsed - network.legs[other.leg].elapsed
        comes = max(comes, network.legs[leg].earliest)
        theirs = own.time + gap(network, own.leg, leg) - comes
        if theirs > 0:
            ours = comes + gap(network, leg, own.leg) - own.time
            gain = _weight(plan, leg) * theirs - _weight(plan, own.leg) * ours
            if max(own.time - plan.guide[own.leg], comes - plan.guide[leg]) == 0:
                gain = plan.guide[own.leg] - plan.guide[leg]
            if gain > most or not until:
                until, most = max(1, comes + _GRACE), gain
    return until, most
