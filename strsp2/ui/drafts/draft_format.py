"""A draft and its undo history as JSON.

Each field of a draft and of its tables is stored under its name, and one that an older format
lacks takes its default. Format 1 gave each train a direction in place of stations. An
editor's file may be large, so the steps that have it share one copy.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from strsp2.io.cells.directions import read_directions
from strsp2.io.files.original import Original
from strsp2.io.scenario.file import field_from_json, field_json
from strsp2.railway.objectives import objective_named
from strsp2.ui.drafts.columns import TABLES
from strsp2.ui.drafts.draft import SETTINGS, Draft
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.tables import GridTable, Tables

FORMAT = 4


class Step(NamedTuple):
    """A draft to go back or forward to, and the change that lies between."""

    label: str
    draft: Draft


class _Coding(NamedTuple):
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


# Unless it is named here, a field is stored as a scenario stores it, or else as plain JSON.
_PLAIN = _Coding(lambda value: value, _tuples)
_DRAFT_CODINGS = {
    name: _Coding(field_json, partial(field_from_json, name)) for name in SETTINGS
} | {
    "title": _PLAIN,
    "working_title": _PLAIN,
    "days": _PLAIN,
    "objective": _Coding(str, lambda name: objective_named(name).name),
    "extras": _Coding(sorted, frozenset),
}
# Older work keeps its results, and its steps count as edits of one another.
_BEFORE_FORMAT_4: dict[str, Any] = {"hold_at_origin": False, "lineage": ""}
_TABLES_CODINGS = {"first_day": _Coding(date.isoformat, date.fromisoformat)}


def to_json(draft: Draft, undo: Sequence[Step], redo: Sequence[Step]) -> dict[str, Any]:
    drafts = (draft, *(step.draft for step in (*undo, *redo)))
    originals = list(dict.fromkeys(each.original for each in drafts if each.original))
    codings = _DRAFT_CODINGS | {"original": _Coding(originals.index, originals.__getitem__)}
    return {
        "format": FORMAT,
        "draft": _draft_json(draft, codings),
        "undo": [(label, _draft_json(each, codings)) for label, each in undo],
        "redo": [(label, _draft_json(each, codings)) for label, each in redo],
        "originals": [each.to_json() for each in originals],
    }


def from_json(saved: Mapping[str, Any]) -> tuple[Draft, list[Step], list[Step]]:
    """Raises ValueError, KeyError or TypeError if it is damaged."""
    version = saved.get("format", 0)
    if version not in range(1, FORMAT + 1):
        raise ValueError("it was saved by a newer strsp2, or is damaged")
    originals = dict(enumerate(map(Original.from_json, saved.get("originals", ()))))
    codings = _DRAFT_CODINGS | {"original": _Coding(int, originals.__getitem__)}
    undo, redo = (
        [Step(label, _draft(draft, version, codings)) for label, draft in saved[name]]
        for name in ("undo", "redo")
    )
    return _draft(saved["draft"], version, codings), undo, redo


def _written(record: Draft | Tables, codings: Mapping[str, _Coding]) -> dict[str, Any]:
    values = {each.name: getattr(record, each.name) for each in fields(record)}
    return {
        name: None if value is None else codings.get(name, _PLAIN).write(value)
        for name, value in values.items()
    }


def _read(found: Mapping[str, Any], codings: Mapping[str, _Coding]) -> dict[str, Any]:
    return {
        name: None if value is None else codings.get(name, _PLAIN).read(value)
        for name, value in dict(found).items()
    }


def _draft_json(draft: Draft, codings: Mapping[str, _Coding]) -> dict[str, Any]:
    return _written(draft, codings) | {"tables": _written(draft.tables, _TABLES_CODINGS)}


def _draft(found: dict[str, Any], version: int, codings: Mapping[str, _Coding]) -> Draft:
    texts: dict[str, Any] = {"max_wait": ""} | _read(found["tables"], _TABLES_CODINGS)
    typed = {name: EditorText(*texts.get(name, ())) for name in TABLES}
    texts |= {name: TABLES[name].completed(text) for name, text in typed.items()}
    tables = Tables(**texts)
    if version == 1:
        tables = replace(tables, trains=_with_origins(typed["trains"], tables))
    settings = _BEFORE_FORMAT_4 | _read(found, codings)
    settings["tables"] = tables
    return Draft(**settings)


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
