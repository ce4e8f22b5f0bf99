"""A draft and its undo history as JSON.

Format 1 knew no loops, calls or limits on waiting, and gave each train a direction in place of
stations. It is brought up to date as it is read.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from strsp2.io.cells.directions import read_directions
from strsp2.io.cells.headers import TRAINS
from strsp2.io.scenario import baseline_from_json, baseline_json
from strsp2.railway.objectives import objective_named
from strsp2.ui.drafts.draft import DUTY_COLUMNS, LOOP_COLUMNS, TRAINS_TABLE, Draft, Tables
from strsp2.ui.drafts.editor_text import EditorText

FORMAT = 2

_TABLES = ("trains", "line", "closures", "calls")
_CALL_COLUMNS = ("train", "station", "arrival", "departure", "stop", "estimated")


class Step(NamedTuple):
    """A draft to go back or forward to, and the change that lies between."""

    label: str
    draft: Draft


def to_json(draft: Draft, undo: Sequence[Step], redo: Sequence[Step]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "draft": _draft_json(draft),
        "undo": [(label, _draft_json(each)) for label, each in undo],
        "redo": [(label, _draft_json(each)) for label, each in redo],
    }


def from_json(saved: Mapping[str, Any]) -> tuple[Draft, list[Step], list[Step]]:
    """Raises ValueError, KeyError or TypeError if it is damaged."""
    version = saved.get("format", 0)
    if version not in range(1, FORMAT + 1):
        raise ValueError("it was saved by a newer strsp2, or is damaged")
    undo, redo = (
        [Step(label, _draft(draft, version)) for label, draft in saved[name]]
        for name in ("undo", "redo")
    )
    return _draft(saved["draft"], version), undo, redo


def _draft_json(draft: Draft) -> dict[str, Any]:
    day = draft.tables.first_day
    tables = {name: getattr(draft.tables, name) for name in Tables.__dataclass_fields__}
    return {
        "tables": tables | {"first_day": day and day.isoformat()},
        **{name: getattr(draft, name) for name in ("title", "objective", "time_limit", "note")},
        "plan": None if draft.plan is None else dict(draft.plan),
        "baseline": draft.baseline and baseline_json(draft.baseline),
        "extras": sorted(draft.extras),
    }


def _draft(found: dict[str, Any], version: int) -> Draft:
    fields = {"calls": (_CALL_COLUMNS, ()), "max_wait": ""} if version == 1 else dict[str, Any]()
    fields |= found["tables"]
    for name in _TABLES:
        columns, rows = fields[name]
        fields[name] = EditorText(tuple(columns), tuple(map(tuple, rows)))
    fields["first_day"] = fields["first_day"] and date.fromisoformat(fields["first_day"])
    tables = Tables(**fields)
    return Draft(
        _from_format_1(tables) if version == 1 else tables,
        found["title"],
        objective_named(found["objective"]).name,
        found["time_limit"],
        found["note"],
        found["plan"],
        found["baseline"] and baseline_from_json(found["baseline"]),
        frozenset(found.get("extras", ())),
    )


def _from_format_1(old: Tables) -> Tables:
    columns = old.line.columns
    types = columns.index("length_km") + 1
    line = old.line.with_columns((*columns[:types], *LOOP_COLUMNS, *columns[types:]))
    closures = old.closures.with_columns((*old.closures.columns, "from", "to"))
    tables = replace(old, line=line, closures=closures)
    return replace(tables, trains=_with_origins(tables))


def _with_origins(tables: Tables) -> EditorText:
    """Each direction becomes the station that it leaves. What is none stays as it was typed."""
    trains, stations = tables.trains, tables.stations
    table = trains.open(TRAINS_TABLE, TRAINS)
    directions = read_directions(table, stations.line, ["direction"], {})
    typed = trains.filled().column("direction")
    origins = {
        typed[at]: stations.label(stations.line.route(way).origin) for at, way in directions.items()
    }
    name, _, *rest = trains.columns
    named = EditorText((name, "from", *rest), trains.rows).renamed(["from"], origins)
    return named.with_columns((name, "from", "to", *rest, *DUTY_COLUMNS))
