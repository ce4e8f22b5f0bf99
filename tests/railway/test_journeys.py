"""`problem.journeys` on their own, since the checker and both engines trust them."""

import random
from itertools import pairwise

from strsp2 import Call, Line, Problem, Segment, Train


def legs_of(line, train, **settings):
    """From, to, departure, least stop, and when each further point is reached and left."""
    (journey,) = Problem(line, [train], **settings).journeys
    return [
        (*leg.route, time, leg.stop, leg.reaches, leg.clears)
        for leg, time in zip(journey.legs, journey.earliest, strict=True)
    ]


HALT = Segment(100, 110, type_times={"goods": (200, 220)}, stop=20, type_stops={"goods": 0})
LINE = Line([HALT, Segment(200, station_tracks=2, stop=30), 300], ["Alby", "Halt", "Mill", "Cove"])


def test_each_direction_and_type_has_its_own_times_and_stops():
    assert legs_of(LINE, Train("A", 1, 5)) == [
        (0, 2, 5, 0, (100, 320), (120, 320)),
        (2, 3, 355, 30, (300,), (300,)),
    ]
    assert legs_of(LINE, Train("B", 2, type="goods")) == [
        (3, 2, 0, 0, (300,), (300,)),
        (2, 0, 330, 30, (200, 420), (200, 420)),
    ]


def test_the_least_stop_is_the_calls_own_or_the_lines_but_no_more_than_wanted():
    def least(stands, stop=None):
        calls = [Call("Alby", 0), Call("Mill", 300, 300 + stands, stop), Call("Cove", 900)]
        return legs_of(LINE, Train("A", 1, calls=calls))[1][3]

    assert [least(200), least(10), least(200, stop=0), least(200, stop=90)] == [30, 10, 0, 90]


def test_trains_that_share_their_legs_run_as_they_would_second_by_second():
    rng = random.Random(1)
    for _ in range(50):
        times = [(rng.randint(1, 9), rng.randint(1, 9)) for _ in range(rng.randint(1, 6))]
        stops = [rng.choice([0, 3]) for _ in times]
        segments = [
            Segment(*pair, station_tracks=rng.choice([1, 2]), stop=stop)
            for pair, stop in zip(times, stops, strict=True)
        ]
        trains = [Train(str(n), 1 + n % 2, rng.randint(0, 50)) for n in range(4)]
        problem = Problem(Line(segments), trains)
        for train, journey in zip(trains, problem.journeys, strict=True):
            points = list(range(len(times) + 1))[:: 1 if train.direction == 1 else -1]
            clock, departures = train.ready, []
            for here, there in pairwise(points):
                clock += 0 if here == points[0] else stops[here - 1]
                if here == points[0] or segments[here - 1].station_tracks == 2:
                    departures.append(clock)
                clock += times[min(here, there)][train.direction - 1]
            assert (list(journey.earliest), journey.arrival) == (departures, clock)
