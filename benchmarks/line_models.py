"""A sum of delays on a whole line, for two general solvers.

A departure is a variable, and a conflict a choice of orders of which one must hold. The windows
are as tight as knowing the optimum's cost makes them, and only legs whose windows can clash get a
choice. The full model starts with all those of the sections, entries and holds. The lazy one starts
with none, and adds the ones that its solution breaks. Full loops are added lazily to both, and
CP-SAT's full model also has a cumulative constraint for each. Only CP-SAT's models know closures
and time steps, and none knows a time now.
"""

from collections.abc import Callable, Iterator
from datetime import timedelta
from itertools import combinations, permutations
from typing import NamedTuple

from ortools.math_opt.python import mathopt
from ortools.sat.python import cp_model

from strsp2.solvers.interpreter import for_python, interpreted
from strsp2.solvers.line.network import NEVER, SIDING, entry_gap, gap
from strsp2.solvers.line.task import Task

Order = tuple[int, int, int]  # two legs, and how much later the second leaves at the least
Choice = tuple[Order, ...]
Stay = tuple[int, int, int, int]  # a leg and the seconds after it, for the start and for the end


class ModelRun(NamedTuple):
    """`cost` is that of the best valid timetable found. `seconds` leaves out building models."""

    cost: int | None
    proven: bool
    seconds: float


class _Answer(NamedTuple):
    times: list[int] | None
    proven: bool
    seconds: float


class Data:
    def __init__(self, task: Task, known_cost: int) -> None:
        self.network = network = for_python(task.network)
        self.legs, self.terms = network.legs, task.terms
        self.low = [leg.earliest for leg in self.legs]
        affordable = task.terms["limit"] + known_cost // task.terms["weight"]
        self.high = affordable.clip(max=task.terms["latest"]).tolist()
        self.ends = [
            (at, *map(int, task.terms[["limit", "weight"]][at].tolist()))
            for at in task.last.tolist()
        ]
        self.chain = [(at, at + 1, leg.lag) for at, leg in enumerate(self.legs) if leg.lag >= 0]
        self.chain += [
            (at, at - 1, -self.legs[at - 1].lag)
            for at, leg in enumerate(self.legs)
            if leg.least_hold == NEVER
        ]
        self.choices = [*self._section_choices(), *self._entry_choices(), *self._hold_choices()]
        self.stays: dict[int, list[Stay]] = {}
        for at, leg in enumerate(self.legs):
            if leg.start == SIDING:
                self.stays.setdefault(leg.origin, []).append((at, 0, at, network.track_margin))
            goes, after = (at + 1, 0) if leg.keeps else (at, leg.duration)
            stay = (at, leg.duration, goes, after + network.track_margin)
            self.stays.setdefault(leg.target, []).append(stay)

    def _section_choices(self) -> Iterator[Choice]:
        least = interpreted(gap)
        for section in range(len(self.network.sections)):
            users = (at for at, leg in enumerate(self.legs) if leg.section == section)
            for pair in combinations(users, 2):
                choice = tuple((a, b, least(self.network, a, b)) for a, b in permutations(pair))
                if all(g and self.high[a] + g > self.low[b] for a, b, g in choice):
                    yield choice

    def _entry_choices(self) -> Iterator[Choice]:
        least = interpreted(entry_gap)
        entering = (at for at, leg in enumerate(self.legs) if leg.entry_until)
        for pair in combinations(entering, 2):
            one, other = (self.legs[at] for at in pair)
            if one.target == other.target and one.origin != other.origin:
                choice = tuple((a, b, least(self.network, a, b)) for a, b in permutations(pair))
                if all(self.high[a] + g > self.low[b] for a, b, g in choice):
                    yield choice

    def _hold_choices(self) -> Iterator[Choice]:
        """A train passes a loop, or stops there."""
        for at, leg in enumerate(self.legs):
            if 0 < leg.least_hold < NEVER:
                lag = self.legs[at - 1].lag
                yield (at, at - 1, -lag), (at - 1, at, lag + leg.least_hold)

    def broken(self, times: list[int]) -> list[Choice]:
        choices = list(self.choices)
        for loop, stays in self.stays.items():
            tracks = self.network.tracks[loop]
            for comes in {times[s[0]] + s[1] for s in stays if tracks}:
                there = [s for s in stays if times[s[0]] + s[1] <= comes < times[s[2]] + s[3]]
                pairs = permutations(there[: tracks + 1] if len(there) > tracks else [], 2)
                choices.append(tuple((x[2], y[0], x[3] - y[1]) for x, y in pairs))
        return [c for c in choices if c and all(times[a] + g > times[b] for a, b, g in c)]

    def cost(self, times: list[int]) -> int:
        return sum(weight * max(0, times[at] - limit) for at, limit, weight in self.ends)


Solver = Callable[[Data, list[Choice], bool, float], _Answer]


def best_of_both(data: Data, solver: Solver, limit: float) -> ModelRun:
    """The better of the lazy and the full model. Each gets the whole limit."""
    lazy = _solve(data, solver, False, limit)
    full = _solve(data, solver, True, lazy.seconds if lazy.proven else limit)
    return min(lazy, full, key=lambda o: (not o.proven, o.cost is None, o.cost, o.seconds))


def _solve(data: Data, solver: Solver, full: bool, limit: float) -> ModelRun:
    choices, seconds = list(data.choices) if full else [], 0.0
    while seconds < limit:
        answer = solver(data, choices, full, limit - seconds)
        seconds += answer.seconds
        if answer.times is None:
            break
        broken = data.broken(answer.times)
        if not broken:
            return ModelRun(data.cost(answer.times), answer.proven, seconds)
        choices += broken
    return ModelRun(None, False, seconds)


def cp_sat(data: Data, choices: list[Choice], full: bool, limit: float) -> _Answer:
    model = cp_model.CpModel()
    times = [model.new_int_var(*window, "") for window in zip(data.low, data.high, strict=True)]
    for a, b, least in data.chain:
        model.add(times[b] >= times[a] + least)
    for time, leg in zip(times, data.legs, strict=True):
        if leg.step > 1:
            model.add(time == leg.step * model.new_int_var(0, max(data.high), ""))
        for span in data.network.barred[leg.barred_from : leg.barred_to]:
            barred = cp_model.Domain(span.since, span.until - 1)
            model.add_linear_expression_in_domain(time, barred.complement())
    for choice in choices:
        holds = [model.new_bool_var("") for _ in choice]
        if len(choice) == 2:
            holds[1] = ~holds[0]
        model.add_bool_or(holds)
        for (a, b, least), literal in zip(choice, holds, strict=True):
            model.add(times[b] >= times[a] + least).only_enforce_if(literal)
    for loop, stays in data.stays.items():
        if full and data.network.tracks[loop]:
            lengths = [model.new_int_var(0, max(data.high), "") for _ in stays]
            spans = [
                model.new_interval_var(times[a] + after, length, times[b] + until, "")
                for (a, after, b, until), length in zip(stays, lengths, strict=True)
            ]
            model.add_cumulative(spans, [1] * len(spans), data.network.tracks[loop])
    costs = []
    for at, latest, weight in data.ends:
        late = model.new_int_var(0, max(0, data.high[at] - latest), "")
        model.add(late >= times[at] - latest)
        costs.append(weight * late)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 2
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = [solver.value(each) for each in times] if found else None
    return _Answer(values, status == cp_model.OPTIMAL, solver.wall_time)


def highs(data: Data, choices: list[Choice], full: bool, limit: float) -> _Answer:
    model = mathopt.Model()
    times = [
        model.add_variable(lb=low, ub=high) for low, high in zip(data.low, data.high, strict=True)
    ]
    for a, b, least in data.chain:
        model.add_linear_constraint(times[b] >= times[a] + least)
    for choice in choices:
        holds = [model.add_binary_variable() for _ in choice[1:]]
        model.add_linear_constraint(mathopt.fast_sum(holds) <= 1)
        for (a, b, least), on in zip(choice, [*holds, 1 - mathopt.fast_sum(holds)], strict=True):
            slack = data.high[a] + least - data.low[b]
            model.add_linear_constraint(times[b] >= times[a] + least - slack * (1 - on))
    costs = []
    for at, latest, weight in data.ends:
        late = model.add_variable(lb=0)
        model.add_linear_constraint(late >= times[at] - latest)
        costs.append(weight * late)
    model.minimize(mathopt.fast_sum(costs))
    settings = mathopt.SolveParameters(
        time_limit=timedelta(seconds=limit), relative_gap_tolerance=0, absolute_gap_tolerance=0.5
    )
    result = mathopt.solve(model, mathopt.SolverType.HIGHS, params=settings)
    found = result.has_primal_feasible_solution()
    values = [round(value) for value in result.variable_values(times)] if found else None
    proven = result.termination.reason == mathopt.TerminationReason.OPTIMAL
    return _Answer(values, proven, result.solve_time().total_seconds())
