"""The scenario file: a whole problem and its settings as JSON. docs/formats.md has the layout."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text
from strsp2.io.files.decoding import decode
from strsp2.io.files.sources import File, load, refuse
from strsp2.planning.result import DEFAULT_TIME_LIMIT
from strsp2.railway.line import Line, Segment
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, objective_named
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.timetable import Plan, Timetable
from strsp2.railway.train import Call, Train

FORMAT = 2
# With a baseline, a scenario holds every call twice, and takes more room for each than a table.
MOST_BYTES = 4 * limits.MAX_TABLE_BYTES
T = TypeVar("T")


@dataclass(frozen=True)
class Baseline:
    """A timetable kept to compare later ones with, and the objective that it was solved for."""

    timetable: Timetable
    objective: str


@dataclass(frozen=True)
class Scenario:
    """`plan` is the user's own timetable, as `Timetable.planned` takes it."""

    problem: Problem
    title: str = ""
    objective: str = DEFAULT_OBJECTIVE
    time_limit: float = DEFAULT_TIME_LIMIT
    plan: Plan | None = field(default=None, hash=False)
    baseline: Baseline | None = None


def write_scenario(scenario: Scenario) -> bytes:
    """In format 1 if it needs nothing newer, so that an older strsp2 opens it too."""
    document = {
        "format": _format_for(scenario),
        "title": scenario.title,
        **_problem_json(scenario.problem),
    }
    document["settings"] |= {"objective": scenario.objective, "time_limit": scenario.time_limit}
    if scenario.plan is not None:
        plan = scenario.plan.items()
        document["plan"] = {name: dict(t) if isinstance(t, Mapping) else t for name, t in plan}
    if scenario.baseline:
        document["baseline"] = baseline_json(scenario.baseline)
    return (json.dumps(document, ensure_ascii=False, indent=1) + "\n").encode()


def read_scenario(source: File, encoding: str | None = None) -> Scenario:
    """Keys that mean nothing here are ignored, with a notice in the problem's `notices`."""
    file = load(source, MOST_BYTES)
    text, _, notice = decode(file, encoding)
    try:
        document = json.loads(text, parse_float=_number, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        message = f"is not a scenario file, or is damaged ({error}). Correct it, or save it again."
        raise refuse(file.name, message) from error
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is int and version > FORMAT:
        raise refuse(
            file.name,
            f"has format {version}, but this strsp2 reads up to format {FORMAT}. "
            "Upgrade strsp2 to a newer version to open it.",
        )
    if type(version) is not int or version < 1:
        raise refuse(file.name, 'is not a scenario file: it needs "format": 1 or 2 at the top.')
    reader = _Reader(file.name, [f"{file.name}: {notice}"] if notice else [], version)
    return reader.finish(reader.part("the file", reader.scenario, document))


def baseline_json(baseline: Baseline) -> dict[str, Any]:
    timetable = baseline.timetable
    extra = {"objective": baseline.objective, "departures": list(timetable.departures)}
    onward = {"onward": [list(times) for times in timetable.onward]} if timetable.onward else {}
    return _problem_json(timetable.problem) | extra | onward


def baseline_from_json(document: Any) -> Baseline:
    reader = _Reader("baseline", [], FORMAT)
    return reader.finish(reader.part("baseline", reader.baseline, document))


def _problem_json(problem: Problem) -> dict[str, Any]:
    return {
        "line": {
            "points": list(problem.line.points),
            "segments": [
                {name: getattr(segment, name) for name in _SEGMENT_KEYS} | _stated(segment)
                for segment in problem.line.segments
            ],
        },
        "trains": [
            {
                "train": train.name,
                "direction": train.direction,
                "ready": train.ready,
                "due": train.due,
                "weight": train.weight if isinstance(train.weight, int) else float(train.weight),
                "type": train.type,
            }
            | _stated(train)
            for train in problem.trains
        ],
        "closures": [{"start": c.start, "end": c.end} | _stated(c) for c in problem.closures],
        "settings": {
            "clearance": problem.clearance,
            "crossing_margin": problem.crossing_margin,
            "time_style": problem.time_style,
            "first_day": problem.first_day and problem.first_day.isoformat(),
        }
        | _stated(problem),
    }


def _stated(item: object) -> dict[str, Any]:
    """The keys of format 2 in which `item` differs from the default."""
    stated = {}
    for key, (name, default) in _SINCE_2[type(item)].items():
        if (value := getattr(item, name)) != default:
            stated[key] = list(map(_stated, value)) if key == "calls" else value
    return stated


def _format_for(scenario: Scenario) -> int:
    problems = [scenario.problem]
    if scenario.baseline:
        problems.append(scenario.baseline.timetable.problem)
    parts = (item for p in problems for item in (p, *p.line.segments, *p.trains, *p.closures))
    by_station = any(isinstance(times, Mapping) for times in (scenario.plan or {}).values())
    return 2 if by_station or any(map(_stated, parts)) else 1


def _keys(renamed: dict[str, str], **defaults: Any) -> dict[str, tuple[str, Any]]:
    return {key: (name, "") for key, name in renamed.items()} | {
        name: (name, default) for name, default in defaults.items()
    }


# By class and key, the field and its default.
_SINCE_2: dict[type, dict[str, tuple[str, Any]]] = {
    Segment: _keys({}, station_tracks=1, double_track=False, stop=None, type_stops={}),
    Train: _keys(
        {"from": "origin", "to": "destination"}, max_wait=None, after="", turnaround=0, calls=()
    ),
    Call: _keys({}, station=None, arrival=None, departure=None, stop=None, estimated=False),
    Closure: _keys({"from": "from_point", "to": "to_point"}),
    Problem: _keys({}, max_wait=None),
}
_SEGMENT_KEYS = ("name", "run_time", "run_time_back", "length_km", "type_times")
_PROBLEM_KEYS = ("line", "trains", "closures", "settings")
_SETTINGS = ("clearance", "crossing_margin", "time_style", "first_day", "objective", "time_limit")


def _number(text: str) -> int | float:
    number = float(text)
    return int(number) if number.is_integer() else number


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f'"{key}" is given twice')
        found[key] = value
    return found


class _Reader:
    """Builds the model's objects, which check their own fields, and notes where each fault is."""

    def __init__(self, file: str, notices: list[str], version: int) -> None:
        self.file, self.notices, self.version = file, notices, version
        self.faults: list[Fault] = []

    def finish(self, value: T | None) -> T:
        if self.faults or value is None:
            raise InputError(self.faults)
        return value

    def part(self, place: str, build: Callable[[Any], T], value: Any) -> T | None:
        try:
            return build(value)
        except InputError as error:
            self.faults.extend(Fault(f"{place}: {f.message}", self.file) for f in error.faults)
        return None

    def keys(
        self, value: Any, needed: tuple[str, ...], optional: tuple[str, ...], of: type = object
    ) -> dict[str, Any]:
        """The known keys that are not null. Those that format 2 adds go by their fields' names."""
        newer = _SINCE_2.get(of, {}) if self.version > 1 else {}
        names = {key: key for key in (*needed, *optional)} | {k: v[0] for k, v in newer.items()}
        if not isinstance(value, dict):
            raise InputError(f"found {str(value)[:40]}; give an object in curly brackets.")
        if missing := [key for key in needed if value.get(key) is None]:
            raise InputError([f'"{key}" is missing. Add it.' for key in missing])
        for key in value.keys() - names.keys():
            if (notice := f'{self.file}: "{key[:40]}" was ignored.') not in self.notices[-50:]:
                self.notices.append(notice)
        return {name: value[key] for key, name in names.items() if value.get(key) is not None}

    def items(self, name: str, build: Callable[[Any], T], values: Any, most: int) -> list[T]:
        if not isinstance(values, list):
            raise InputError(f'"{name}" must be a list in square brackets.')
        if len(values) > most:
            raise InputError(f"there are more than the limit of {most:,} {name}. Remove some.")
        built = (self.part(f"{name}, entry {n}", build, v) for n, v in enumerate(values, 1))
        return [item for item in built if item is not None]

    def scenario(self, value: Any) -> Scenario | None:
        optional = ("format", "title", "plan", "baseline", *_PROBLEM_KEYS[2:])
        found = self.keys(value, _PROBLEM_KEYS[:2], optional)
        settings = self.keys(found.get("settings", {}), (), _SETTINGS, Problem)
        baseline = (
            self.part("baseline", self.baseline, found["baseline"]) if "baseline" in found else None
        )
        problem, plan = self.problem(found), found.get("plan")
        time_limit = settings.get("time_limit", DEFAULT_TIME_LIMIT)
        if type(time_limit) not in (int, float) or not 0 <= time_limit <= limits.MAX_TIME:
            raise InputError(f"time_limit is {time_limit!r}; give a number of seconds, 0 or more.")
        if plan is not None and not (isinstance(plan, dict) and all(map(_is_plan, plan.values()))):
            raise InputError(
                '"plan" must give each train\'s departure in whole seconds, or one by station.'
            )
        objective = objective_named(settings.get("objective", DEFAULT_OBJECTIVE)).name
        title = tidy_text(str(found.get("title", "")))
        return Scenario(problem, title, objective, time_limit, plan, baseline) if problem else None

    def baseline(self, value: Any) -> Baseline | None:
        needed = ("line", "trains", "objective", "departures")
        found = self.keys(value, needed, (*_PROBLEM_KEYS[2:], "onward"))
        problem, departures = self.problem(found), found["departures"]
        if not _are_times(departures):
            raise InputError('"departures" must be a list of whole seconds.')
        onward = found.get("onward", [])
        if not (isinstance(onward, list) and all(map(_are_times, onward))):
            raise InputError('"onward" must have a list of whole seconds for each train.')
        objective = objective_named(found["objective"]).name
        return (
            Baseline(Timetable(problem, departures, tuple(onward)), objective) if problem else None
        )

    def problem(self, found: dict[str, Any]) -> Problem | None:
        line = self.part("line", self.line, found["line"])
        trains = self.items("trains", self.train, found["trains"], limits.MAX_TRAINS)
        closures = self.items(
            "closures", self.closure, found.get("closures", []), limits.MAX_CLOSURES
        )
        settings = self.keys(found.get("settings", {}), (), _SETTINGS, Problem)
        shared = {key: settings[key] for key in (*_SETTINGS[:3], "max_wait") if key in settings}
        try:
            day = date.fromisoformat(settings["first_day"]) if "first_day" in settings else None
        except (TypeError, ValueError) as error:
            raise InputError(
                f"first_day is {settings['first_day']!r}; write it as YYYY-MM-DD."
            ) from error
        if line is None:
            return None
        return Problem(line, trains, closures, first_day=day, notices=self.notices, **shared)

    def line(self, value: Any) -> Line | None:
        found, before = self.keys(value, ("segments",), ("points",)), len(self.faults)
        segments = self.items("segments", self.segment, found["segments"], limits.MAX_SEGMENTS)
        if not isinstance(found.get("points", []), list):
            raise InputError('"points" must be a list of names.')
        return Line(segments, found.get("points", ())) if len(self.faults) == before else None

    def segment(self, value: Any) -> Segment:
        found = self.keys(value, ("run_time",), _SEGMENT_KEYS, Segment)
        if not isinstance(found.get("type_times", {}), dict):
            raise InputError('"type_times" must give each type\'s two running times.')
        if not isinstance(found.get("type_stops", {}), dict):
            raise InputError('"type_stops" must give each type\'s stop.')
        return Segment(**found)

    def train(self, value: Any) -> Train:
        found = self.keys(value, ("train", "direction"), ("ready", "due", "weight", "type"), Train)
        name, calls = found.pop("train"), found.get("calls", [])
        if not isinstance(calls, list):
            raise InputError('"calls" must be a list in square brackets.')
        found["calls"] = [Call(**self.keys(call, ("station",), (), Call)) for call in calls]
        return Train(str(name) if type(name) is int else name, **found)

    def closure(self, value: Any) -> Closure:
        return Closure(**self.keys(value, ("start", "end"), (), Closure))


def _is_plan(value: Any) -> bool:
    return all(map(_is_time, value.values())) if isinstance(value, dict) else _is_time(value)


def _are_times(value: Any) -> bool:
    return isinstance(value, list) and all(map(_is_time, value))


def _is_time(value: Any) -> bool:
    return type(value) is int and 0 <= value <= limits.MAX_COST // 2**20
