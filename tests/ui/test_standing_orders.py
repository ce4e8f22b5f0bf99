"""Seeded walks through a controller's day: time passes, news comes, and the server restarts."""

import random
from collections import Counter
from itertools import cycle

from strsp2 import Closure, InputError, Line, Problem, Scenario, Segment, Train, check
from strsp2.io.files.sources import Upload
from strsp2.io.scenario.file import read_scenario, write_scenario
from strsp2.planning.explaining.order_book import order_sheet
from strsp2.planning.explaining.orders import orders
from strsp2.railway.changes import replanning, train_changes
from strsp2.railway.route import Route
from strsp2.solvers import warmup
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.background import give_a_moment
from strsp2.ui.solving.keeping import Kept, carry_on
from strsp2.ui.solving.progress import asked_for, solved


def day_of_ties(rng):
    """Like sections and like trains, in pairs from both ends: most choices are ties."""
    losses = rng.choice([{}, {}, {"starting": 60, "braking": 30}])
    loop, halt = Segment(300, station_tracks=2, **losses), Segment(240, **losses)
    line = Line([halt, loop, halt, loop, halt, Segment(300, **losses)], list("ABCDEFG"))
    trains = [
        Train(f"{way}{number}", way, 21_600 + 600 * number)
        for number in range(rng.randint(4, 6))
        for way in (1, 2)
    ]
    return Problem(line, trains, clearance=rng.choice([0, 60]), time_step=rng.choice([1, 30]))


class Desk:
    """What the Timetable page does, without drawing it. With no time, a search proves nothing."""

    def __init__(self, problem, seconds):
        self.workspace, self.seconds = Workspace(), seconds
        self.workspace.replace(Draft.of(Scenario(problem)), "a test")
        self.look()

    @property
    def problem(self):
        return self.workspace.draft.tables.reading.problem

    def look(self):
        asking = self.workspace, self.problem, [self.workspace.draft.objective], self.seconds
        give_a_moment(asked_for(*asking), 60)
        snapshot, kept = solved(*asking), Kept.of(self.workspace, self.problem)
        if snapshot.results:
            (self.result,) = snapshot.results
            kept.keep(self.result, snapshot.solves[0].total_limit, stands=True)
            self.timetable, self.latest = self.result.timetable, snapshot.latest[0]
        return bool(snapshot.results)

    def sheet(self):
        draft = self.workspace.draft
        needed = orders(self.timetable, draft.found[0].booked)
        return order_sheet(self.timetable, needed, draft.issued, len(draft.issued) + 1)

    def issue(self):
        self.workspace.edit(issued=(*self.workspace.draft.issued, *self.sheet().new))

    def set_time(self, now):
        problem = replanning.from_now(self.timetable, now)
        self.workspace.apply(problem, "setting the time", plan={})
        carry_on(self.workspace, replanning.carried_on(self.timetable, problem))

    def restart(self):
        self.workspace = Workspace(self.workspace.draft_id)

    def save_and_open(self):
        saved = write_scenario(self.workspace.draft.scenario(self.problem))
        self.workspace = Workspace()
        self.workspace.replace(Draft.of(read_scenario(Upload("day.json", saved))), "opening")


def news(desk, rng, what):
    problem, now, name = desk.problem, desk.problem.now, rng.choice(list(desk.problem.index))
    if what == "delay":
        return replanning.delayed(desk.timetable, name, 60 * rng.randint(2, 25))
    if what == "closure":
        ends = rng.sample(problem.line.points, 2)
        return train_changes.closed(problem, Closure(now, now + 60 * rng.randint(5, 30), *ends))
    if what == "cancellation":
        return train_changes.cancelled(problem, desk.timetable.runs[-1].train.name)
    return train_changes.added(problem, f"X{now}", Route(0, 6), now + 300)


def real_times(timetable):
    return {
        run.train.name: [visit for visit in run.visits if run.line.is_loop(visit.point)]
        for run in timetable.runs
    }


def leaves(timetable, name, station):
    """When the train is last at the station, or short of it."""
    run = next(run for run in timetable.runs if run.train.name == name)
    visit = next(v for v in run.visits if run.line.points[v.point] == station)
    return visit.arrival if visit.departure is None else visit.departure


def is_obeyed(order, timetable):
    """Read off the timetable, without the order book."""
    problem, runs = timetable.problem, {run.train.name: run for run in timetable.runs}
    if order.kind == "hold":
        ((name, station, outside, until),) = order.awaits
        times = (
            visit.arrival if outside else visit.departure
            for visit in (real_times(timetable).get(name, ()))
            if problem.line.points[visit.point] == station
        )
        return until in times
    if order.kind == "precedence":
        if not all(name in runs for name in order.trains):
            return False
        first, second = (
            {leg.section: times[0] for leg, times in zip(run.journey.legs, run.times, strict=True)}
            for run in map(runs.get, order.trains)
        )
        return all(first[section] < second[section] for section in order.sections)
    if order.kind in ("extra", "cancelled"):
        return (order.trains[0] in runs) == (order.kind == "extra")
    return True


def check_the_sheet(desk, seen):
    sheet, timetable, now = desk.sheet(), desk.timetable, desk.problem.now
    assert check(timetable) == []
    for order in (each.order for each in (*sheet.new, *sheet.in_force)):
        seen[order.kind] += 1
        assert order.time >= now, order
        assert is_obeyed(order, timetable), order
        if order.kind in ("hold", "extra", "stop", "precedence"):
            there = [leaves(timetable, name, order.station) >= order.time for name in order.trains]
            # An order of precedence is for its first train until that has left, then for the other.
            assert there[0] or (order.kind == "precedence" and there[1]), order
    for each in (each for each in sheet.new if each.order.kind == "withdrawal"):
        order, names = each.order, set(each.order.trains)
        if names and names <= desk.problem.index.keys():
            assert any(leaves(timetable, name, order.station) >= now for name in names), order
    issued = desk.workspace.draft.issued
    accounted_for = {each.cancels for each in (*issued, *sheet.new)}
    accounted_for |= {each.number for each in sheet.in_force}
    for old in (each.order for each in issued if each.number not in accounted_for):
        has_lapsed = old.lapses is not None and old.lapses <= now
        happened = [(each.time_in(timetable) or each.time) < now for each in old.awaits]
        assert has_lapsed or (happened and all(happened)), old
    seen["cancels"] += sum(each.cancels is not None for each in sheet.new)
    seen["reversal"] += sum(bool(each.reversal) for each in sheet.new)


def walk(seed, seen, steps=16):
    rng = random.Random(seed)
    desk = Desk(day_of_ties(rng), seconds=rng.choice([1e-6, 5]))
    desk.set_time(21_600 + rng.randint(0, 900))
    desk.look()
    kinds_of_news = cycle(["cancellation", "delay", "closure", "extra", "delay", "delay"])
    for _ in range(steps):
        before, what = real_times(desk.timetable), rng.choice("nnnttttrs")
        if what == "n":
            try:
                desk.workspace.apply(news(desk, rng, next(kinds_of_news)), "news")
            except InputError:
                continue
            desk.seconds = rng.choice([1e-6, 5])
            if not desk.look():
                desk.workspace.undo()
                desk.look()
        else:
            if what == "t":
                desk.set_time(desk.problem.now + rng.choice([1, 120, 300, 600]))
            elif what == "r":
                desk.restart()
            else:
                desk.save_and_open()
            desk.seconds = 5
            assert desk.look()
            assert real_times(desk.timetable) == before, what
            assert desk.sheet().new == [], what
            seen["a better one was declined"] += desk.latest.value < desk.result.value
        seen["unproven"] += not desk.result.optimal
        check_the_sheet(desk, seen)
        desk.issue()


def test_without_news_no_order_changes_and_with_news_each_holds_or_is_cancelled():
    warmup.load()
    seen = Counter()
    for seed in range(4):
        walk(seed, seen)
    kinds = "hold precedence closure cancelled extra stop withdrawal cancels reversal unproven"
    assert all(seen[kind] for kind in (*kinds.split(), "a better one was declined")), seen
