import random
from dataclasses import replace

from strsp2 import Line, Problem, Segment, Timetable, Train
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


def test_sets_that_do_not_fit_at_a_platform_are_pointed_out():
    trains = [Train(f"T{at}", 1 + at // 2, 1800 * at) for at in range(4)]
    assert overfull_notes(linked(Problem(LINE, trains), 0)) == []
    (note,) = overfull_notes(linked(Problem(replace(LINE, to_tracks=1), trains), 0))
    assert note.startswith("2 sets stand at C at once")
