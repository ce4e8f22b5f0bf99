"""A draft and its undo history as JSON.

Format 1 knew no loops, calls or limits on waiting, and gave each train a direction in place of
stations. It is brought up to date as it is read.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from strsp2.io.cells.directions import read_directions
from strsp2.io.scenario import baseline_from_json, baseline_json
from strsp2.railway.objectives import objective_named
from strsp2.ui.drafts.columns import TABLES
from strsp2.ui.drafts.draft import Draft, GridTable, Tables
from strsp2.ui.drafts.editor_text import EditorText

FORMAT = 2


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
    fields = {"max_wait": ""} | found["tables"]
    typed = {name: _text(*fields.get(name, ((), ()))) for name in TABLES}
    fields |= {name: TABLES[name].completed(text) for name, text in typed.items()}
    fields["first_day"] = fields["first_day"] and date.fromisoformat(fields["first_day"])
    tables = Tables(**fields)
    return Draft(
        replace(tables, trains=_with_origins(typed["trains"], tables)) if version == 1 else tables,
        found["title"],
        objective_named(found["objective"]).name,
        found["time_limit"],
        found["note"],
        found["plan"],
        found["baseline"] and baseline_from_json(found["baseline"]),
        frozenset(found.get("extras", ())),
    )


def _text(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> EditorText:
    return EditorText(tuple(columns), tuple(map(tuple, rows)))


def _with_origins(trains: EditorText, tables: Tables) -> EditorText:
    """Each direction becomes the station that it leaves. What is none stays as it was typed."""
    stations = tables.stations
    directions = read_directions(GridTable("trains", trains), stations.line, ["direction"], {})
    typed = trains.filled().column("direction")
    origins = {
        typed[at]: stations.label(stations.line.route(way).origin) for at, way in directions.items()
    }
    name, _, *rest = trains.columns
    named = EditorText((name, "from", *rest), trains.rows).renamed(["from"], origins)
    return TABLES["trains"].completed(named)
