"""Which jobs a label may run next, and the labels that result."""

from strsp2.solvers.compiler import inlined
from strsp2.solvers.costs import COUNT, MAX
from strsp2.solvers.section.machine import NEVER
from strsp2.solvers.section.search.data import SIGNATURE, Active, Jobs, Labels
from strsp2.solvers.section.search.evaluation import lateness_cost, overrun_cost, remove_job


@inlined
def choose_jobs(jobs: Jobs, labels: Labels, label: int, active: Active, count: int) -> int:
    """Fill `active.chosen` with the waiting jobs that pass both rules, and count them.

    No idle slot: a job does not go if another could go first without delaying it. Safe:
    moving the other there starts it earlier and, by the triangle inequality, delays nothing.
    Exchange: it does not go if a ready job of its family outranks it. Safe: the two can swap
    slots at no more cost. Outranking is transitive, so only the jobs already chosen are tried.
    """
    chosen, first, current, too_late = 0, 0, -1, 0
    for place in range(count):
        job = active.waiting[place]
        if jobs.family[job] != current:
            first, current, too_late = chosen, jobs.family[job], NEVER
            for family in range(len(active.slot)):
                after = labels.free[label, family] + jobs.rules.lag[family, current]
                too_late = min(too_late, after)
        start = max(labels.free[label, current], jobs.release[job])
        if start >= too_late:
            continue
        rival = chosen - 1
        while rival >= first and not _outranks(jobs, active.chosen[rival], job, start):
            rival -= 1
        if rival < first:
            active.chosen[chosen] = job
            chosen += 1
    return chosen


@inlined
def _outranks(jobs: Jobs, rival: int, job: int, start: int) -> bool:
    """Whether `rival`, which is ahead in priority, does at least as well in the slot at `start`."""
    if jobs.release[rival] > start:
        return False
    due, fine = jobs.lateness
    if len(due) and (due[rival] > max(start, due[job]) or (fine[job] > 0 and start <= due[job])):
        return False
    if jobs.kind == COUNT:
        return jobs.weight[rival] >= jobs.weight[job]
    return jobs.kind == MAX or jobs.limit[rival] <= max(start, jobs.limit[job])


@inlined
def extend(jobs: Jobs, labels: Labels, parent: int, job: int, child: int, active: Active) -> None:
    """Write into row `child` the label that runs `job` after `parent`."""
    family = jobs.family[job]
    start = max(labels.free[parent, family], jobs.release[job])
    for word in range(labels.todo.shape[1]):
        labels.todo[child, word] = labels.todo[parent, word]
    for entry in range(SIGNATURE):
        labels.done[child, entry] = labels.done[parent, entry] + jobs.marks[job, entry]
    remove_job(labels, child, job)
    cost = labels.cost[parent]
    if jobs.kind == MAX:
        cost = max(cost, overrun_cost(jobs, job, start))
    elif jobs.kind == COUNT:
        # Ready jobs that are on time go in order of their limits, so those passed over are lost.
        place = 0
        while active.waiting[place] != job:
            passed = active.waiting[place]
            if jobs.family[passed] == family and jobs.release[passed] <= start:
                remove_job(labels, child, passed)
                cost += jobs.weight[passed]
            place += 1
    else:
        cost += overrun_cost(jobs, job, start) + lateness_cost(jobs, job, start)
    labels.cost[child] = cost
    labels.weight_done[child] = labels.weight_done[parent] + jobs.weight[job]
    weighted_time = jobs.weight[job] * max(start, jobs.limit[job]) + lateness_cost(jobs, job, start)
    labels.weighted_time[child] = labels.weighted_time[parent] + weighted_time
    labels.bound[child] = max(cost, labels.bound[parent])
    labels.job[child], labels.last[child], labels.start[child] = job, family, start
    # Too early if the child has to idle; `set_free_times` corrects it when that time comes.
    labels.time[child] = NEVER
    for following in range(len(active.slot)):
        free = max(start + jobs.rules.lag[family, following], labels.free[parent, following])
        labels.time[child] = min(labels.time[child], free)
