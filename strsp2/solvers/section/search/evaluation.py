"""Looking at one label: when it can go on, what it must still cost, and how promising it is."""

import numpy as np

from strsp2.solvers.arrays import ONE, Records
from strsp2.solvers.compiler import helper, inlined, lowest_bit
from strsp2.solvers.costs import COUNT, INFINITE, MAX, SUM
from strsp2.solvers.section.machine import NEVER, open_from
from strsp2.solvers.section.search.data import Active, Jobs, Labels

# Like the prices in sweep.py, this was tuned on random lists. It affects speed, not correctness.
_WITH_CHANGES = 1.35


@inlined
def overrun_cost(jobs: Jobs, job: int, start: int) -> int:
    return jobs.weight[job] * max(0, start - jobs.limit[job])


@inlined
def lateness_cost(jobs: Jobs, job: int, start: int) -> int:
    due = jobs.lateness.due
    return jobs.lateness.fine[job] + start - due[job] if len(due) and start > due[job] else 0


@inlined
def remove_job(labels: Labels, label: int, job: int) -> None:
    """Take `job` off the label's list."""
    labels.todo[label, job >> 6] &= ~(ONE << np.uint64(job & 63))


@inlined
def list_waiting(labels: Labels, label: int, active: Active) -> int:
    """Fill `active.waiting` with the label's admitted jobs, by priority, and count them."""
    count = 0
    for word in range(len(active.admitted)):
        bits = labels.todo[label, word] & active.admitted[word]
        while bits:
            active.waiting[count] = 64 * word + lowest_bit(bits)
            count += 1
            bits &= bits - ONE
    return count


@inlined
def set_free_times(jobs: Jobs, labels: Labels, label: int, active: Active) -> None:
    """Set the label's `free` and `time`. For COUNT, give up the jobs that can't be on time."""
    time = NEVER
    for family in range(len(active.slot)):
        after_last = labels.start[label] + jobs.rules.lag[labels.last[label], family]
        slot = open_from(jobs.rules, family, after_last)
        release, end = active.next_release[family], jobs.first[family + 1]
        job = _next_waiting(labels, label, active, jobs.first[family], end)
        while job < end:
            if jobs.kind == COUNT and slot > jobs.limit[job]:
                remove_job(labels, label, job)
                labels.cost[label] += jobs.weight[job]
            else:
                release = min(release, jobs.release[job])
                if release <= slot:
                    break
            job = _next_waiting(labels, label, active, job + 1, end)
        labels.free[label, family] = max(slot, release)
        time = min(time, labels.free[label, family])
    labels.time[label] = time
    labels.bound[label] = max(labels.bound[label], labels.cost[label])


@inlined
def _next_waiting(labels: Labels, label: int, active: Active, job: int, end: int) -> int:
    """The label's first admitted job from `job` on; `end` or more if there is none before `end`."""
    while job < end:
        bits = (labels.todo[label, job >> 6] & active.admitted[job >> 6]) >> np.uint64(job & 63)
        if bits:
            return job + lowest_bit(bits)
        job = (job | 63) + 1
    return job


@inlined
def tighten_bound(
    jobs: Jobs, labels: Labels, label: int, active: Active, count: int, state: Records
) -> None:
    """Add what the jobs left must cost to the label's bound.

    Ready jobs of a family whose order the exchange rule fixes take its next slots one by one.
    """
    if jobs.kind == COUNT:
        return
    bound, current, free, slot, lag = labels.cost[label], -1, 0, 0, 0
    for place in range(count):
        job = active.waiting[place]
        if jobs.family[job] != current:
            current = jobs.family[job]
            free = slot = labels.free[label, current]
            lag = jobs.rules.lag[current, current]
        start = max(free, jobs.release[job])
        bound += lateness_cost(jobs, job, start)
        if start == free and (jobs.kind == MAX or jobs.limit[job] <= free):
            start = slot
            slot += lag
        if start > jobs.deadline[job]:
            bound = INFINITE
            break
        cost = overrun_cost(jobs, job, start)
        bound = bound + cost if jobs.kind == SUM else max(bound, cost)
    ahead = jobs.tails.ahead
    if len(ahead) and bound < INFINITE:
        queued = _queue_cost(jobs, labels, label, active, count, state.released)
        bound = max(bound + ahead[state.admitted], queued + ahead[state.released])
    labels.bound[label] = max(labels.bound[label], bound)


@helper
def _queue_cost(
    jobs: Jobs, labels: Labels, label: int, active: Active, count: int, released: int
) -> int:
    """The label's cost, and that of its released jobs that are about due if they share the machine.

    Each is charged from its limit, even if it starts earlier, so Smith's rule gives the best order.
    """
    cost, queue, length = labels.cost[label], active.chosen, 0
    end = jobs.release[jobs.by_release[released]] if released < len(jobs.family) else NEVER
    for job in active.waiting[:count]:
        lead = jobs.tails.lead[labels.last[label], jobs.family[job]]
        start = max(labels.time[label], labels.start[label] + lead)
        if jobs.release[job] < end and jobs.limit[job] <= start + 2 * jobs.span:
            cost += jobs.weight[job] * (start - jobs.limit[job])
            at = length
            while at and _is_more_urgent(jobs, job, queue[at - 1]):
                queue[at] = queue[at - 1]
                at -= 1
            queue[at] = job
            length += 1
    work = 0
    for job in queue[:length]:
        cost += work * jobs.weight[job]
        work += jobs.tails.busy[jobs.family[job]]
    return cost


@inlined
def _is_more_urgent(jobs: Jobs, job: int, other: int) -> bool:
    busy = jobs.tails.busy
    return jobs.weight[job] * busy[jobs.family[other]] > jobs.weight[other] * busy[jobs.family[job]]


@inlined
def estimate(
    jobs: Jobs, labels: Labels, label: int, active: Active, count: int, price: float
) -> float:
    """Guess the label's final cost, up to a constant: each family's queue is worked off in one go.

    `price` charges the time that this takes, for the delay to jobs not yet admitted.
    """
    families = len(active.slot)
    for family in range(families):
        active.slot[family] = labels.free[label, family]
        active.work[family] = active.late_weight[family] = 0
    guess = float(labels.bound[label] if jobs.kind == MAX else labels.cost[label])
    for place in range(count):
        job = active.waiting[place]
        family = jobs.family[job]
        start = max(active.slot[family], jobs.release[job])
        if jobs.kind == COUNT and start > jobs.limit[job]:
            guess += jobs.weight[job]
            continue
        if jobs.kind == SUM and start >= jobs.limit[job]:
            guess += overrun_cost(jobs, job, start) + lateness_cost(jobs, job, start)
            active.late_weight[family] += jobs.weight[job]
        active.slot[family] += jobs.rules.lag[family, family]
        active.work[family] += jobs.rules.lag[family, family]
    seconds = 0.0
    for family in range(families):
        seconds += (labels.start[label] + jobs.rules.lag[labels.last[label], family]) / families
        if active.work[family]:
            # A queue takes its own headways, a change of family, and a share of later changes.
            seconds += _WITH_CHANGES * active.work[family] + jobs.span
            for other in range(family):
                first = float(active.work[family]) * active.late_weight[other]
                guess += min(first, float(active.work[other]) * active.late_weight[family])
    return guess + price * seconds
