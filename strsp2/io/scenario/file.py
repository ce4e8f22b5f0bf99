"""A whole problem and its settings, written as JSON and read again."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar, get_args

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text
from strsp2.io.files.decoding import decode
from strsp2.io.files.sources import File, load, refuse
from strsp2.io.scenario.keys import LISTS, RECORD_KEYS, Key, keys_by_format
from strsp2.io.scenario.typed import from_typed_json, typed_json
from strsp2.planning.delays.delayed_days import LONGEST_MEAN
from strsp2.planning.explaining.order_book import NumberedOrder
from strsp2.planning.solving.found import Found
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, objective_named
from strsp2.railway.problem import Problem
from strsp2.railway.reports import Report
from strsp2.railway.season.calendar import Season
from strsp2.railway.season.kinds import on_day
from strsp2.railway.services.service import Service
from strsp2.railway.timetable import Plan, Timetable

FORMAT = 4
# With a baseline, a scenario holds every call twice, and takes more room for each than a table.
MOST_BYTES = 4 * limits.MAX_TABLE_BYTES
T = TypeVar("T")
_DASHES = "solid", "dash", "dot", "dashdot"


@dataclass(frozen=True)
class Baseline:
    """A timetable kept to compare later ones with, and the objective that it was solved for."""

    timetable: Timetable
    objective: str
    kind_of_day: str = ""


@dataclass(frozen=True)
class Replanning:
    """The time now and the reports of one kind of day. They would not fit the others' trains."""

    now: int
    reports: tuple[Report, ...] = ()


@dataclass(frozen=True)
class Scenario:
    """`plan` is the user's own timetable, as `Timetable.planned` takes it.

    `working_title` and `days` head the working timetable. By train type, `styles` has a "colour"
    and a "dash" for the graph, and `delays` the "chance" in percent of a late start and its "mean"
    in seconds. `service_trains` names the trains that were made from the `services`, and
    `made_from` is a digest of what they were made from. `found` has the timetable that was shown
    for each kind of day, and `issued` the orders. Those up to number `orders_closed` are of an
    earlier day. The `problem` has all the trains of the `season`, and `day` those of the chosen
    `kind_of_day`.
    """

    problem: Problem
    title: str = ""
    objective: str = DEFAULT_OBJECTIVE
    time_limit: float = DEFAULT_TIME_LIMIT
    plan: Plan | None = field(default=None, hash=False)
    baseline: Baseline | None = None
    working_title: str = ""
    days: str = ""
    styles: Mapping[str, Mapping[str, str]] = field(default_factory=dict, hash=False)
    delays: Mapping[str, Mapping[str, int]] = field(default_factory=dict, hash=False)
    services: tuple[Service, ...] = ()
    service_trains: tuple[str, ...] = ()
    made_from: str = ""
    hold_at_origin: bool = False
    found: tuple[Found, ...] = ()
    issued: tuple[NumberedOrder, ...] = ()
    orders_closed: int = 0
    season: Season = field(default_factory=Season)
    kind_of_day: str = ""
    replanning: Replanning | None = None

    @property
    def day(self) -> Problem:
        """The problem of the chosen kind of day, as it is being replanned if it is."""
        day, past = on_day(self.problem, self.kind_of_day), self.replanning
        return replace(day, now=past.now, reports=past.reports) if past else day


# Every other field of a scenario came with format 4, and is stored under its own name.
_OLDER_KEYS = keys_by_format(
    "title plan objective time_limit",
    "",
    "working_title days styles delays services service_trains",
)
_NEWER_KEYS = {
    each.name: Key(each.name, 4)
    for each in fields(Scenario)
    if each.name not in {*_OLDER_KEYS, "problem", "baseline"}
}
_KEYS = RECORD_KEYS | {
    Scenario: _OLDER_KEYS | _NEWER_KEYS,
    Replanning: keys_by_format("", "", "", "now reports"),
}
_TYPED = "kind_of_day", "made_from", "hold_at_origin", "found", "issued", "orders_closed"
# These keys of a problem and a scenario stand under "settings".
_SETTINGS = keys_by_format(
    "clearance crossing_margin time_style first_day objective time_limit",
    "max_wait",
    "time_step now working_title days styles delays",
)
# What `styles` and `delays` may hold for each train type: a test of the value, and the remedy.
_BY_TYPE: dict[str, dict[str, tuple[Callable[[Any], object], str]]] = {
    "styles": {
        "colour": (
            lambda value: re.fullmatch("#[0-9a-fA-F]{6}", str(value)),
            "write it as #rrggbb",
        ),
        "dash": (lambda value: value in _DASHES, f"use one of {', '.join(_DASHES)}"),
    },
    "delays": {
        "chance": (lambda value: _is_time(value) and value <= 100, "give a whole percentage"),
        "mean": (
            lambda value: _is_time(value) and value <= LONGEST_MEAN,
            f"give seconds, up to {LONGEST_MEAN:,}",
        ),
    },
}


def write_scenario(scenario: Scenario) -> bytes:
    """In the oldest format that holds it all, so that an older strsp2 opens it too."""
    writer = _Writer()
    document = _with_settings(writer.json(scenario) | writer.json(scenario.problem))
    if scenario.plan is None:
        del document["plan"]
    elif any(isinstance(times, Mapping) for times in scenario.plan.values()):
        writer.format = max(writer.format, 2)
    if scenario.baseline:
        document["baseline"] = writer.json(scenario.baseline)
    text = json.dumps({"format": writer.format} | document, ensure_ascii=False, indent=1)
    return f"{text}\n".encode()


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
        raise refuse(
            file.name, f'is not a scenario file: it needs "format": 1 to {FORMAT} at the top.'
        )
    reader = _Reader(file.name, [f"{file.name}: {notice}"] if notice else [], version)
    return reader.finish(reader.part("the file", reader.scenario, document))


def field_json(value: Any) -> Any:
    """The value of one of a scenario's fields, as the file would hold it."""
    return _Writer().json(value)


def field_from_json(name: str, value: Any) -> Any:
    reader = _Reader(name, [], FORMAT)
    return reader.finish(reader.value(name, value, _TYPES[Scenario][name]))


def _defaults(kind: type) -> dict[str, Any]:
    """By field; `MISSING` for one that is required."""
    return {
        each.name: each.default if each.default_factory is MISSING else each.default_factory()
        for each in fields(kind)
    }


_DEFAULTS = {kind: _defaults(kind) for kind in _KEYS}
_TYPES = {kind: {each.name: each.type for each in fields(kind)} for kind in _KEYS}


def _with_settings(flat: dict[str, Any]) -> dict[str, Any]:
    settings = {key: flat[key] for key in _SETTINGS if key in flat}
    return {key: value for key, value in flat.items() if key not in settings} | {
        "settings": settings
    }


class _Writer:
    """Leaves out newer keys that hold their default, and notes the `format` that is needed."""

    def __init__(self) -> None:
        self.format = 1

    def json(self, value: Any) -> Any:
        if type(value) in _KEYS:
            return self._object(value)
        if isinstance(value, Baseline):
            return self._baseline(value)
        if isinstance(value, Found | NumberedOrder):
            return typed_json(value)
        if isinstance(value, tuple | list):
            return list(map(self.json, value))
        if isinstance(value, Mapping):
            return {key: self.json(each) for key, each in value.items()}
        if isinstance(value, date):
            return value.isoformat()
        return float(value) if isinstance(value, Decimal) else value

    def _baseline(self, baseline: Baseline) -> dict[str, Any]:
        timetable = baseline.timetable
        own = {"objective": baseline.objective, "departures": self.json(timetable.departures)}
        onward = {"onward": self.json(timetable.onward)} if timetable.onward else {}
        if baseline.kind_of_day:
            own["kind_of_day"], self.format = baseline.kind_of_day, 4
        return _with_settings(self.json(timetable.problem)) | own | onward

    def _object(self, item: object) -> dict[str, Any]:
        found, defaults = {}, _DEFAULTS[type(item)]
        for key, (name, since) in _KEYS[type(item)].items():
            if since == 1 or getattr(item, name) != defaults[name]:
                found[key], self.format = self.json(getattr(item, name)), max(self.format, since)
        return found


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

    def build(self, kind: type[T], value: Any, **given: Any) -> T | None:
        """None if a part of it has faults, which are noted."""
        before, found = len(self.faults), self.fields(kind, _as_object(value))
        return kind(**found, **given) if len(self.faults) == before else None

    def fields(self, kind: type, value: dict[str, Any]) -> dict[str, Any]:
        """What the keys of an object hold, by field. Null stands for the default."""
        keys = {key: name for key, (name, since) in _KEYS[kind].items() if since <= self.version}
        for key in value.keys() - keys.keys():
            if (notice := f'{self.file}: "{key[:40]}" was ignored.') not in self.notices[-50:]:
                self.notices.append(notice)
        needed = (key for key, name in keys.items() if _DEFAULTS[kind][name] is MISSING)
        if missing := [key for key in needed if value.get(key) is None]:
            raise InputError([f'"{key}" is missing. Add it.' for key in missing])
        filled = (key for key in keys if value.get(key) is not None)
        return {keys[key]: self.value(key, value[key], _TYPES[kind][keys[key]]) for key in filled}

    def value(self, key: str, value: Any, annotation: Any) -> Any:
        """A record and a date are told by their field's `annotation`."""
        kinds = (annotation, *get_args(annotation))
        if key not in LISTS and (record := next((kind for kind in kinds if kind in _KEYS), None)):
            return self.part(key, partial(self.build, record), value)
        if Baseline in kinds:
            return self.part(key, self.baseline, value)
        if key in _TYPED:
            return from_typed_json(annotation, value, key)
        if date in kinds:
            return _as_date(key, value)
        if (key in LISTS or key in ("points", "service_trains")) and not isinstance(value, list):
            raise InputError(f'"{key}" must be a list in square brackets.')
        if key in LISTS:
            kind, most = LISTS[key]
            if len(value) > most:
                raise InputError(f"there are more than the limit of {most:,} {key}. Remove some.")
            build = partial(self.build, kind)
            entries = enumerate(value, 1)
            return tuple(self.part(f"{key}, entry {n}", build, each) for n, each in entries)
        if key.startswith("type_"):
            return _as_object(value)
        if key in _BY_TYPE:
            return {kind: _of_type(key, kind, own) for kind, own in _as_object(value).items()}
        if key in ("title", "working_title", "days") and annotation is str:
            return tidy_text(str(value))
        if key == "service_trains":
            return tuple(map(str, value))
        return str(value) if key == "train" and type(value) is int else value

    def scenario(self, value: Any) -> Scenario | None:
        flat = _flattened(value)
        del flat["format"]
        own = self.fields(Scenario, {key: flat.pop(key) for key in _KEYS[Scenario] if key in flat})
        if (baseline := flat.pop("baseline", None)) is not None:
            own["baseline"] = self.value("baseline", baseline, Baseline)
        problem = self.build(Problem, flat, notices=self.notices)
        return _checked(Scenario(problem, **own)) if problem else None

    def baseline(self, value: Any) -> Baseline | None:
        value = dict(_as_object(value))
        objective, departures = value.pop("objective", None), value.pop("departures", None)
        onward = value.pop("onward", None) or []
        kind = tidy_text(str(value.pop("kind_of_day", None) or ""))
        if not _are_times(departures):
            raise InputError('"departures" must be a list of whole seconds.')
        if not (isinstance(onward, list) and all(map(_are_times, onward))):
            raise InputError('"onward" must have a list of whole seconds for each train.')
        name, problem = objective_named(objective).name, self.build(Problem, _flattened(value))
        if problem is None:
            return None
        return Baseline(Timetable(problem, departures, tuple(onward)), name, kind)


def _checked(scenario: Scenario) -> Scenario:
    limit, plan = scenario.time_limit, scenario.plan
    if type(limit) not in (int, float) or not 0 <= limit <= limits.MAX_TIME:
        raise InputError(f"time_limit is {limit!r}; give a number of seconds, 0 or more.")
    if plan is not None and not (isinstance(plan, dict) and all(map(_is_plan, plan.values()))):
        raise InputError(
            '"plan" must give each train\'s departure in whole seconds, or one by station.'
        )
    if scenario.replanning:
        _ = scenario.day  # It checks the reports.
    # Whoever wrote the file may have written any bound.
    found = tuple(replace(each, searched=0) for each in scenario.found)
    return replace(scenario, objective=objective_named(scenario.objective).name, found=found)


def _of_type(key: str, kind: str, value: Any) -> dict[str, Any]:
    """One train type's style or delays."""
    known = _BY_TYPE[key]
    for name, given in _as_object(value).items():
        fits, remedy = known.get(name, (None, f"only {' and '.join(known)} can be given"))
        if not (fits and fits(given)):
            raise InputError(f'{key} of type "{kind}": {name} is {given!r:.40}; {remedy}.')
    return dict(value)


def _flattened(value: dict[str, Any]) -> dict[str, Any]:
    """A setting that stands outside "settings" gets a name that means nothing."""
    outer = {f"{key} (outside settings)" if key in _SETTINGS else key: value[key] for key in value}
    return _as_object(outer.pop("settings", None) or {}) | outer


def _as_object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"found {str(value)[:40]}; give an object in curly brackets.")
    return value


def _as_date(key: str, value: Any) -> date:
    try:
        return date.fromisoformat(value)
    except (TypeError, ValueError) as error:
        raise InputError(f"{key} is {value!r}; write it as YYYY-MM-DD.") from error


def _is_plan(value: Any) -> bool:
    return all(map(_is_time, value.values())) if isinstance(value, dict) else _is_time(value)


def _are_times(value: Any) -> bool:
    return isinstance(value, list) and all(map(_is_time, value))


def _is_time(value: Any) -> bool:
    return type(value) is int and 0 <= value <= limits.MAX_COST // 2**20
