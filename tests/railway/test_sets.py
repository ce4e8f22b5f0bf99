import random
from dataclasses import replace
from itertools import combinations

from strsp2 import Call, Line, Problem, Segment, Timetable, Train, check
from strsp2.present.sets import overfull_notes, set_notes
from strsp2.railway.services.sets import linked, set_numbers, sets_of, unlinked

LINE = Line([Segment(600, station_tracks=2, type_times={"goods": 900}), 480], ["A", "B", "C"])


def random_day(draw):
    trains = []
    for number in range(draw.randint(1, 25)):
        origin, destination = draw.sample(LINE.points, 2)
        direction, ready = 1 if origin < destination else 2, 60 * draw.randrange(180)
        kind = draw.choice(["", "", "goods"])
        trains.append(Train(str(number), direction, ready, None, 1, kind, origin, destination))
    return Problem(LINE, trains)


def can_form(problem, first, second, turnaround):
    a, b = problem.journeys[first], problem.journeys[second]
    return (
        problem.trains[first].type == problem.trains[second].type
        and a.route.destination == b.route.origin
        and a.arrival + turnaround <= b.ready
    )


def maximum_matching(options):
    """Kuhn's augmenting paths."""
    partner = {}

    def augment(left, seen):
        for right in options[left]:
            if right not in seen:
                seen.add(right)
                if right not in partner or augment(partner[right], seen):
                    partner[right] = left
                    return True
        return False

    return sum(augment(left, set()) for left in options)


def test_linking_leaves_as_few_sets_as_a_maximum_matching():
    draw, kept = random.Random(1), 0
    for _ in range(150):
        day, turnaround = random_day(draw), draw.choice([0, 300, 1200])
        trains, everyone = list(day.trains), range(len(day.trains))
        given = {}
        for first, second in ((draw.choice(everyone), draw.choice(everyone)) for _ in range(15)):
            if can_form(day, first, second, 0) and first not in given.values():
                given[second] = first
        for second, first in given.items():
            trains[second] = replace(trains[second], after=trains[first].name)
        options = {
            first: [b for b in everyone if b not in given and can_form(day, first, b, turnaround)]
            for first in everyone
            if first not in given.values()
        }
        found = linked(replace(day, trains=trains), turnaround)
        assert len(sets_of(found)) == len(trains) - len(given) - maximum_matching(options)
        for at, train in enumerate(found.trains):
            if at in given:
                assert train == trains[at]
            elif train.after:
                assert can_form(found, found.index[train.after], at, train.turnaround)
                assert train.turnaround == turnaround
        kept += len(given)
    assert kept > 50


def test_a_given_link_that_holds_its_train_back_is_counted_with():
    early = Train("early", 2, 0, after="late")
    day = Problem(LINE, [Train("late", 1, 3600), early, Train("between", 1, 2000)])
    assert [train.after for train in linked(day, 60).trains] == ["", "late", ""]


def test_sets_are_numbered_by_first_departure_once_any_train_is_linked():
    day = Problem(LINE, [Train("b", 2, 100), Train("a", 1, 0), Train("c", 2, 2000)])
    assert set_numbers(day) == {}
    assert set_numbers(linked(day, 300)) == {"a": 1, "c": 1, "b": 2}
    assert unlinked(linked(day, 300)) == day
    notes = set_notes(Timetable.at_ready_times(linked(day, 300)))
    assert notes == ["Set 2 begins the day at C and ends it at A."]


def test_a_set_is_not_left_on_a_track_that_another_train_needs():
    trains = [Train("Down", 1, 0), Train("Goods", 1, 1200, type="goods"), Train("Up", 2, 3600)]
    one_platform = Problem(replace(LINE, to_tracks=1), trains)
    assert len(sets_of(linked(Problem(LINE, trains), 300))) == 2
    assert linked(one_platform, 300) == one_platform
    (note,) = overfull_notes(replace(one_platform, trains=linked(Problem(LINE, trains), 0).trains))
    assert note.startswith("Goods needs a track at C")


def test_without_sidings_linking_still_leaves_the_fewest_sets():
    draw, refused = random.Random(2), 0
    line = Line([Segment(60, double_track=True, type_times={"goods": 60})], "AB", None, 2)
    for _ in range(60):
        kinds = (draw.choice(["", "goods"]) for _ in range(9))
        trains = [Train(str(n), draw.choice([1, 2]), 600 * n, type=k) for n, k in enumerate(kinds)]
        day = Problem(replace(line, to_tracks=draw.choice([1, 2])), trains)
        pairs = [p for p in combinations(range(9), 2) if can_form(day, *p, 0)]
        at_b = [pair for pair in pairs if trains[pair[0]].direction == 1]
        at_a = {
            a: [b for first, b in pairs if first == a] for a in range(9) if trains[a].direction == 2
        }
        most = max(
            size
            for size in range(5)
            for links in combinations(at_b, size)
            if len({at for link in links for at in link}) == 2 * size
            and all(sum(a < n < b for a, b in links) < day.line.to_tracks for n in range(9))
        )
        found = linked(day, 0)
        assert len(sets_of(found)) == 9 - most - maximum_matching(at_a)
        assert check(Timetable.at_ready_times(found)) == []
        refused += len(sets_of(found)) > len(
            sets_of(linked(replace(day, line=replace(line, to_tracks=None)), 0))
        )
    assert refused > 10


def test_a_late_start_that_is_made_up_costs_no_set():
    calls = [Call("C", None, 1200), Call("B", 1680, 2700, stop=60), Call("A", 3300)]
    trains = [Train("a", 1, 0), Train("b", 2, calls=calls, after="a", turnaround=600)]
    assert len(sets_of(linked(Problem(LINE, [*trains, Train("c", 1, 3600)]), 300))) == 1


def test_types_that_are_alike_share_their_sets():
    day = Problem(LINE, [Train("a", 1, 0), Train("b", 2, 3600, type="goods")])
    assert [len(sets_of(linked(day, 0, alike))) for alike in ([], [""], ["", "goods"])] == [2, 2, 1]


def test_a_named_set_and_a_train_of_another_length_take_over_from_none():
    first, second = Train("a", 1, 0, set="Steam"), Train("b", 2, 3600)
    seconds = second, replace(second, set="Railcar"), replace(second, length_m=1600)
    assert [len(sets_of(linked(Problem(LINE, [first, t]), 0))) for t in seconds] == [1, 2, 2]
