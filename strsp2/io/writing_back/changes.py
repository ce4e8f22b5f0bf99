"""What a plan does otherwise than the day that was imported, in the file's own trains and rows."""

from collections.abc import Mapping, Sequence

from strsp2.io.editors.runs import Stop
from strsp2.io.inference.building import Imported
from strsp2.io.listing import Entry, ListedTrain, Listing, quoted, spelling
from strsp2.io.writing_back.stops import Document, Planned, stops_like, with_runs
from strsp2.railway.season.kinds import on_day
from strsp2.railway.timetable import Run, Timetable

_CHANGED, _ADDED, _CANCELLED = "Changed the times of", "Added", "Took out"


class Changes:
    """Collects them over the kinds of day, as one of the file's trains may run on several."""

    def __init__(self, document: Document, listing: Listing, imported: Imported) -> None:
        self._document, self._listing, self._imported = document, listing, imported
        self._listed = {train.name: train for train in imported.listing.trains}
        self._days_of = {train.entries[0].train: set(train.days) for train in listing.trains}
        self._runs: dict[int, dict[str, list[Entry]]] = {}
        for name, entry in ((t.name, e) for t in imported.listing.trains for e in t.entries):
            self._runs.setdefault(entry.train, {}).setdefault(name, []).append(entry)
        self._changed: dict[tuple[int, tuple[Stop, ...]], set[str]] = {}
        self._added: dict[tuple[int, str, tuple[Stop, ...]], set[str]] = {}
        self.starts: dict[str, int] = {}  # Of the trains that get new times.
        self._said: dict[str, dict[str, None]] = {}

    def compare(self, plan: Timetable, kind: str) -> None:
        days = set(self._imported.days.get(kind, ()))
        before = Timetable.at_ready_times(on_day(self._imported.problem, kind))
        known = {spelling(name): name for name in self._imported.listing.stations}
        points = plan.problem.line.points
        stations = {point: known[spelling(point)] for point in points if spelling(point) in known}
        new = _planned(plan.runs, stations)
        old = _planned(before.runs, {name: name for name in stations.values()})
        has_same_loops = plan.problem.line.loops == before.problem.line.loops
        touched: dict[int, dict[str, Planned | None]] = {}
        for name, was in old.items():
            # On another route it is another train.
            now = new.pop(name) if name in new and [*new[name].times] == [*was.times] else None
            if now is None or _has_moved(now, was, self._listed[name], has_same_loops):
                if now:
                    self._note_written(_CHANGED, now)
                else:
                    self._say(_CANCELLED, name)
                for number in {entry.train for entry in self._listed[name].entries}:
                    if self._days_of[number] & days or not self._days_of[number]:
                        touched.setdefault(number, {})[name] = now
            if now:
                after = was.train.after if was.train.after in plan.problem.index else ""
                self._note_the_rest(now, was.train.type, after)
        for number, own in touched.items():
            self._changed.setdefault((number, tuple(self._stops(number, own))), set()).update(days)
        for train in sorted(new.values(), key=lambda train: train.start):
            self._add(train, [self._listed[name] for name in old or self._listed], days)

    def write(self) -> tuple[list[str], list[str]]:
        """Returns what was done, and what could not be."""
        for (like, name, stops), days in self._added.items():
            self._document.add(like, name, stops, days)
        for (number, stops), days in self._changed.items():
            self._document.change(number, stops, days)
        lines = {what: f"{what} {quoted(names)}." for what, names in self._said.items()}
        done = [lines.pop(what) for what in (_CHANGED, _ADDED, _CANCELLED) if what in lines]
        return done, list(lines.values())

    def _say(self, what: str, name: str) -> None:
        self._said.setdefault(what, {})[name] = None

    def _note_written(self, what: str, now: Planned) -> None:
        self._say(what, now.train.name)
        self.starts[now.train.name] = now.start
        for point in now.other_stops:
            self._say("Not written, as the file has no such station: stops at", point)

    def _note_the_rest(self, now: Planned, kind: str, after: str) -> None:
        """The type and the train before are as the file has them."""
        if now.train.type not in ("", kind):
            self._say("Not written: the type of", now.train.name)
        if now.train.after != after:
            self._say("Not written: which set works", now.train.name)

    def _stops(self, number: int, touched: Mapping[str, Planned | None]) -> list[Stop]:
        """Of one of the file's trains, which is several of the plan's if it turns back."""
        stops, runs = self._document.stops(number), self._runs[number]
        kept = [(entries, touched.get(n)) for n, entries in runs.items() if touched.get(n, True)]
        gone = {e.row for name in touched if not touched[name] for e in runs[name]}
        cancelled = next((name for name in touched if not touched[name]), "")
        if not kept:
            if any(stop.times and stop.row not in gone for stop in stops):
                self._say("Taken out beyond this line too:", cancelled)
            return []
        rows = [stop.row for stop in stops]
        first, *_, last = sorted(rows.index(e.row) for entries, _ in kept for e in entries)
        gone -= {e.row for entries, _ in kept for e in entries}
        if gone.intersection(rows[first:last]):
            self._say("Not taken out, as it is the middle of a longer train:", cancelled)
        first = first if gone.intersection(rows[:first]) else 0
        last = last if gone.intersection(rows[last:]) else len(rows)
        return with_runs(stops[first : last + 1], kept)

    def _add(self, new: Planned, others: list[ListedTrain], days: set[str]) -> None:
        line, names = self._listing.stations, list(new.times)
        first, last = line.index(names[0]), line.index(names[-1])
        way = line[first : last + 1] if first < last else line[last : first + 1][::-1]

        def likeness(other: ListedTrain) -> tuple[int, ...]:
            start, end = (line.index(other.calls[at].station) for at in (0, -1))
            shared = len({entry.station for entry in other.entries}.intersection(way))
            is_alike = other.type == new.train.type, (start < end) == (first < last)
            apart = abs(other.calls[0].leaves - new.start)
            return *is_alike, other.name == new.train.name, shared, -apart

        like = max(others, key=likeness)
        number = like.entries[0].train
        theirs = {stop.row: stop for stop in self._document.stops(number)}
        model = {entry.station: theirs[entry.row] for entry in self._runs[number][like.name]}
        stops = tuple(stops_like(new, way, model))
        self._added.setdefault((number, new.train.name, stops), set()).update(days)
        self._note_written(_ADDED, new)
        self._note_the_rest(new, like.type, "")


def _planned(runs: Sequence[Run], stations: Mapping[str, str]) -> dict[str, Planned]:
    """Those that are on the file's line. `stations` has the file's name for a point."""
    found = {}
    for run in runs:
        calls = {stations[c.station]: c for c in run.train.calls if c.station in stations}
        train = found[run.train.name] = Planned(run.train, {}, calls, set(calls), [])
        for point, arrival, departure in run.visits:
            if name := stations.get(run.line.points[point]):
                train.times[name] = arrival, departure
                if arrival != departure or run.line.is_loop(point):
                    train.firm.add(name)
            elif arrival != departure:
                train.other_stops.append(run.line.points[point])
    return {name: train for name, train in found.items() if len(train.times) > 1}


def _has_moved(now: Planned, was: Planned, listed: ListedTrain, has_same_loops: bool) -> bool:
    """Whether a time is neither as imported nor as published. On a line with other loops an import
    estimates other times, so there those do not count."""
    published = {call.station: call for call in listed.calls}
    for name, times in now.times.items():
        call, same = now.calls.get(name), [published.get(name)]
        same += [call] if call and call.estimated and not has_same_loops else []
        is_shared_out = not call and name not in published and times[0] == times[1]
        is_same = times == was.times[name] or any(
            {*times} - {None} == {c.arrives, c.leaves} for c in same if c
        )
        if not (is_same or is_shared_out):
            return True
    return False
