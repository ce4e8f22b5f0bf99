"""Small published days, written in a few letters."""

from strsp2 import Call, Timetable, check
from strsp2.io.listing import ListedTrain, Listing


def listing(stations, *trains):
    """A train is written "A0 B10-12 C20", in minutes."""

    def call(text):
        times = [int(minutes) * 60 for minutes in text[1:].split("-")]
        return Call(text[0], times[0], times[-1])

    listed = (ListedTrain(str(at), tuple(map(call, t.split()))) for at, t in enumerate(trains))
    return Listing(tuple(stations), tuple(listed))


def loops(problem):
    return {problem.line.points[point]: problem.line.tracks[point] for point in problem.line.loops}


def conflicts(problem):
    return [conflict.kind for conflict in check(Timetable.at_ready_times(problem))]


def hourly(*trains, hours=4):
    def later(train, by):
        times = (
            [call[0], *(str(int(t) + by) for t in call[1:].split("-"))] for call in train.split()
        )
        return " ".join(name + "-".join(rest) for name, *rest in times)

    return [later(train, 60 * hour) for hour in range(hours) for train in trains]
