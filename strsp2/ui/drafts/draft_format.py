"""A draft and its undo history as JSON.

Format 1 knew no loops, calls or limits on waiting, and gave each train a direction in place of
stations. Format 3 adds some fields and columns, which are written only where they are used. Work
that uses none stays in format 2, so that an older strsp2 opens it too.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from typing import Any, NamedTuple

from strsp2.io.cells.directions import read_directions
from strsp2.io.scenario.file import baseline_from_json, baseline_json
from strsp2.railway.objectives import objective_named
from strsp2.ui.drafts.columns import TABLES
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.tables import GridTable, Tables

FORMAT = 3

# What format 3 adds. The draft's settings are plain JSON, and are stored as they are.
_NEW_SETTINGS = ("working_title", "days", "styles", "delays", "service_trains")
_NEW_TABLES = ("reports", "services")
_NEW_FIELDS = ("time_step", "now", "from_tracks", "to_tracks")
_NEW_COLUMNS = {"line": ("signal", "approach", "sidings"), "calls": ("pinned",)}


class Step(NamedTuple):
    """A draft to go back or forward to, and the change that lies between."""

    label: str
    draft: Draft


def to_json(draft: Draft, undo: Sequence[Step], redo: Sequence[Step]) -> dict[str, Any]:
    drafts = [draft, *(step.draft for step in (*undo, *redo))]
    return {
        "format": FORMAT if any(map(_needs_format_3, drafts)) else 2,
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


def _needs_format_3(draft: Draft) -> bool:
    if _unused(draft) != {*_NEW_SETTINGS, *_NEW_TABLES, *_NEW_FIELDS}:
        return True
    return any(getattr(draft.tables, name).is_used(new) for name, new in _NEW_COLUMNS.items())


def _unused(draft: Draft) -> set[str]:
    """Those of the new settings, tables and fields that hold nothing."""
    return {
        *(name for name in _NEW_SETTINGS if not getattr(draft, name)),
        *(name for name in _NEW_TABLES if not getattr(draft.tables, name).rows),
        *(name for name in _NEW_FIELDS if not getattr(draft.tables, name)),
    }


def _draft_json(draft: Draft) -> dict[str, Any]:
    unused, day = _unused(draft), draft.tables.first_day
    tables = {f.name: getattr(draft.tables, f.name) for f in fields(Tables) if f.name not in unused}
    tables |= {name: tables[name].without_unused(new) for name, new in _NEW_COLUMNS.items()}
    settings = ("title", "objective", "time_limit", "note", *_NEW_SETTINGS)
    return {
        "tables": tables | {"first_day": day and day.isoformat()},
        **{name: getattr(draft, name) for name in settings if name not in unused},
        "plan": None if draft.plan is None else dict(draft.plan),
        "baseline": draft.baseline and baseline_json(draft.baseline),
        "extras": sorted(draft.extras),
    }


def _draft(found: dict[str, Any], version: int) -> Draft:
    texts = {"max_wait": ""} | found["tables"]
    typed = {name: _text(*texts.get(name, ((), ()))) for name in TABLES}
    texts |= {name: TABLES[name].completed(text) for name, text in typed.items()}
    texts["first_day"] = texts["first_day"] and date.fromisoformat(texts["first_day"])
    tables = Tables(**texts)
    settings = {name: found[name] for name in _NEW_SETTINGS if name in found}
    settings["service_trains"] = tuple(found.get("service_trains", ()))
    return Draft(
        replace(tables, trains=_with_origins(typed["trains"], tables)) if version == 1 else tables,
        found["title"],
        objective_named(found["objective"]).name,
        found["time_limit"],
        found["note"],
        found["plan"],
        found["baseline"] and baseline_from_json(found["baseline"]),
        frozenset(found.get("extras", ())),
        **settings,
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
