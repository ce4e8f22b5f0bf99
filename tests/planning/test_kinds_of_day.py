import random
from datetime import date, timedelta

import pytest

from strsp2 import Closure, InputError, Line, Period, Problem, Season, Segment, Train, solve
from strsp2.io.samples import samples
from strsp2.planning.season import conflicts_by_kind, plan_of, solve_every_kind, spoilt
from strsp2.railway.changes import train_changes
from strsp2.railway.season.calendar import periods_of
from strsp2.railway.season.changes import WholeSeason, add_kind, remove_kind, rename_kind
from strsp2.railway.season.kinds import on_day, with_day

LINE = Line([Segment(600, station_tracks=2), 600], ["Alby", "Mill", "Cove"])
SAMPLE = samples()["heritage"]
HERITAGE = WholeSeason(SAMPLE.read(), SAMPLE.read_season())
KINDS = HERITAGE.kinds


def workings(problem, kind):
    return {train.name: train.after for train in on_day(problem, kind).trains}


def test_the_heritage_sample_has_three_kinds_and_no_conflict():
    assert KINDS == ("Green", "Red", "Gala")
    assert conflicts_by_kind(HERITAGE.problem, KINDS) == {}
    assert set(HERITAGE.season.dates.values()) == set(KINDS)


def test_a_later_row_of_the_calendar_overrules_an_earlier_one():
    may = [date(2027, 5, day) for day in range(1, 10)]
    rows = Period("Green", may[0], may[8], [5, 6]), Period("gala", may[1], may[2])
    season = Season(["Gala"], [*rows, Period("Closed", may[7])])
    assert season.dates == {may[0]: "Green", may[1]: "Gala", may[2]: "Gala", may[8]: "Green"}


@pytest.mark.parametrize("seed", range(20))
def test_any_dates_become_a_calendar_that_gives_them_back(seed):
    draw, days = random.Random(seed), [date(2027, 5, 1) + timedelta(n) for n in range(seed * 3 + 1)]
    usual = [draw.choice(["A", "B", ""]) for _ in range(7)]
    kinds = {
        d: draw.choice(["A", "C", ""]) if draw.random() < 0.3 else usual[d.weekday()] for d in days
    }
    dates = {day: kind for day, kind in kinds.items() if kind}
    assert Season(calendar=periods_of(dates)).dates == dates


def test_a_copy_has_the_trains_and_links_of_its_model_and_changes_no_other_kind():
    copied = add_kind(HERITAGE, "Santa", like="gala")
    assert copied.kinds == (*KINDS, "Santa")
    assert workings(copied.problem, "Santa") == workings(HERITAGE.problem, "Gala")
    assert all(workings(copied.problem, k) == workings(HERITAGE.problem, k) for k in KINDS)
    assert remove_kind(copied, "Santa") == HERITAGE


def test_a_renamed_kind_keeps_its_trains_links_and_dates():
    renamed = rename_kind(HERITAGE, "Gala", "Fête")
    assert workings(renamed.problem, "Fête") == workings(HERITAGE.problem, "Gala")
    assert renamed.season.dates[date(2027, 5, 29)] == "Fête"
    assert rename_kind(renamed, "Fête", "Gala") == HERITAGE


def test_a_removed_kind_takes_just_its_own_trains_and_rows():
    left = remove_kind(HERITAGE, "Gala")
    gone = HERITAGE.problem.index.keys() - left.problem.index.keys()
    assert gone == {"Breakfast 1", "Breakfast 2", "Goods 1", "Goods 2"}
    assert (left.kinds, left.season.dates[date(2027, 5, 29)]) == (("Green", "Red"), "Green")


def test_without_its_last_kind_a_season_is_an_ordinary_day():
    green = remove_kind(remove_kind(HERITAGE, "Gala"), "Red")
    left = remove_kind(green, "Green")
    assert (left.kinds, workings(left.problem, "")) == ((), workings(green.problem, "Green"))


@pytest.mark.parametrize("name", ["", "red", "A, B", "Closed", "daily"])
def test_a_new_kind_needs_a_name_of_its_own(name):
    with pytest.raises(InputError):
        add_kind(HERITAGE, name)


@pytest.mark.parametrize("kind", KINDS)
def test_an_unchanged_day_gives_the_season_back(kind):
    assert with_day(HERITAGE.problem, kind, on_day(HERITAGE.problem, kind)) == HERITAGE.problem


def test_what_is_added_or_cancelled_on_one_kind_leaves_the_others():
    whole = HERITAGE.problem
    day = train_changes.cancelled(on_day(whole, "Red"), "S3")
    day = train_changes.closed(train_changes.copied(day, "R5", 18 * 3600), Closure(0, 60))
    changed = with_day(whole, "Red", day, KINDS)
    assert workings(changed, "Red") == workings(day, "")
    assert changed.trains[changed.index["S4"]] == whole.trains[whole.index["S4"]]
    assert [closure.days for closure in changed.closures] == [("Red",)]
    for kind in ("Green", "Gala"):
        assert workings(changed, kind) == workings(whole, kind)
        turnarounds = ([t.turnaround for t in on_day(p, kind).trains] for p in (changed, whole))
        assert next(turnarounds) == next(turnarounds)


def test_a_new_train_cannot_take_the_name_of_another_days():
    day = train_changes.added(
        on_day(HERITAGE.problem, "Green"), "R1", HERITAGE.problem.line.route(1), 0
    )
    with pytest.raises(InputError, match="Another kind of day"):
        with_day(HERITAGE.problem, "Green", day)


def test_an_adopted_result_names_the_trains_that_it_spoils_on_another_kind():
    trains = [
        Train("Shared", 1, 300),
        Train("Green", 1, 0, weight=9, days=["Green"]),
        Train("Red", 1, 900, days=["Red"]),
    ]
    before, kinds = Problem(LINE, trains), ["Green", "Red"]
    result = solve(on_day(before, "Green"), "weighted_completion")
    after = with_day(before, "Green", train_changes.adopted(result.timetable))
    assert list(conflicts_by_kind(before, kinds)) == ["Green"]
    assert spoilt(before, after, kinds) == {"Red": ["Shared", "Red"]}
    assert spoilt(after, after, kinds) == {}


@pytest.mark.parametrize("seed", range(12))
def test_solving_every_kind_leaves_no_conflict_and_moves_no_settled_train(seed):
    draw, kinds = random.Random(seed), ["A", "B", "C"]
    losses = {"starting": 60, "braking": 30} if seed % 2 else {}
    line = Line([Segment(600, station_tracks=2, **losses), Segment(500, **losses)])
    choices = [[], ["A"], ["B"], ["C"], ["A", "B"]]
    trains = [
        Train(str(n), draw.choice([1, 2]), draw.randrange(3000), days=draw.choice(choices))
        for n in range(7)
    ]
    problem = Problem(line if seed % 3 else Line([600, 500]), trains, time_step=seed % 4 * 10 or 1)
    turns = list(solve_every_kind(problem, kinds, hold_at_origin=seed > 5))
    sizes = [len(on_day(problem, turn.kind).trains) for turn in turns]
    assert sizes == sorted(sizes, reverse=True)
    assert conflicts_by_kind(turns[-1].season, kinds) == {}
    assert any(turn.moved for turn in turns)
    for turn in turns:
        assert turn.result.optimal
        assert not set(turn.kept) & set(turn.moved)
        planned = plan_of(turns[-1].season, turn.kind)
        assert [r.visits for r in planned.runs] == [r.visits for r in turn.result.timetable.runs]


def test_a_kind_that_cannot_keep_the_settled_times_is_left_as_it_is():
    trains = [Train("Shared", 1, 0), Train("Extra", 2, 5000, days=["Red"])]
    problem = Problem(LINE, trains, [Closure(0, 900, days=["Green"])])
    red, green = solve_every_kind(problem, ["Green", "Red"])
    assert (red.result.optimal, green.result, green.failure.proven) == (True, None, True)
    assert green.kept == ("Shared",)
    assert green.season == problem
