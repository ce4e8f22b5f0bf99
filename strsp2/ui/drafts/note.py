"""What the user is told after an edit: all that it changed besides, found by comparing drafts."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import fields
from typing import NamedTuple

from strsp2.base.fields import listed
from strsp2.base.sentences import with_full_stop
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText, field_of
from strsp2.ui.drafts.tables import Tables

_MOST_NAMES = 3
# What a row is called, unless that is the table's name without its s.
_ROWS = {"line": "segment", "calendar": "calendar row"}
_SETTINGS = {
    "plan": "your plan",
    "note": "the note on its source",
    "service_trains": "the list of trains that Make the day replaces",
    "original": "the editor's file that the plan could be written back to",
}
# No user would miss these: which columns are shown, and a digest.
_UNSAID = {"tables", "extras", "made_from"}


class Offer(NamedTuple):
    """Another way to go on from an edit. The tables are only worked out if it is taken."""

    label: str
    tables: Callable[[], Tables]


class Note(NamedTuple):
    sentences: tuple[str, ...] = ()
    offers: tuple[Offer, ...] = ()


class Edit(NamedTuple):
    """An edit of the draft `before`. If it `is_typed`, it is one of a run that began at `start`."""

    before: Draft
    start: Draft
    is_typed: bool


class Followed(NamedTuple):
    """The draft after one step of following an edit.

    `cause` is said only if the step changed something, and `remark` in any case.
    """

    draft: Draft
    cause: str = ""
    remark: str = ""
    offers: tuple[Offer, ...] = ()


def counted(names: Iterable[str], plural: str = "trains") -> str:
    """A few names in full, and many by their number.

    >>> counted("ABA"), counted("ABCDE")
    ('A and B', '5 trains (A, B, C, …)')
    """
    unique = list(dict.fromkeys(names))
    if len(unique) > _MOST_NAMES:
        return f"{len(unique):,} {plural} ({', '.join(unique[:_MOST_NAMES])}, …)"
    return listed(unique)


def told(old: Draft, new: Draft, besides: Collection[str] = (), opening: str = "This") -> str:
    """A sentence on all that differs but the tables and fields `besides`; "" if nothing does."""
    changes = list(_differences(old, new, besides))
    return with_full_stop(f"{opening} {listed(changes)}") if changes else ""


def _differences(old: Draft, new: Draft, besides: Collection[str]) -> Iterator[str]:
    parts = [name for name in (*TABLES, *FIELDS) if name not in besides]
    before, after = ({name: getattr(d.tables, name) for name in parts} for d in (old, new))
    if before != after and new.tables.is_written:
        # Another spelling of the same time is no change.
        before, after = before | old.tables.written, after | new.tables.written
    for name in (name for name in parts if before[name] != after[name]):
        if name in TABLES:
            yield from _table_differences(name, before[name].filled(), after[name].filled())
        else:
            yield _set_to(FIELDS[name].title, after[name])
    for name in (each.name for each in fields(Draft) if each.compare):
        if name in _UNSAID or name in besides:
            continue
        was, now = getattr(old, name), getattr(new, name)
        if name == "title" and was != now:
            yield _set_to("the name", now)
        elif was != now:
            verb = "dropped" if now in (None, "") else "changed"
            yield f"{verb} {_SETTINGS.get(name, name.replace('_', ' '))}"


def _set_to(what: str, text: str) -> str:
    return f"set {what} to {text}" if text else f"cleared {what}"


def _table_differences(name: str, old: EditorText, new: EditorText) -> Iterator[str]:
    columns = list(dict.fromkeys((*new.columns, *old.columns)))
    old, new = old.with_columns(columns), new.with_columns(columns)
    lost, gained = Counter(old.rows) - Counter(new.rows), Counter(new.rows) - Counter(old.rows)
    if len(old.rows) == len(new.rows) and lost:
        yield _changed_cells(name, old, new)
        return
    # Where rows came or went, one that was changed is told by its naming cell.
    subject = columns.index(TABLES[name].naming or columns[0])
    changed = {row[subject] for row in lost} & {row[subject] for row in gained}
    for verb, rows in (
        ("removed", [row for row in lost.elements() if row[subject] not in changed]),
        ("added", [row for row in gained.elements() if row[subject] not in changed]),
        ("changed", [row for row in gained.elements() if row[subject] in changed]),
    ):
        if rows:
            yield f"{verb} {_rows_named(name, new._replace(rows=tuple(rows)))}"


def _changed_cells(name: str, old: EditorText, new: EditorText) -> str:
    rows = new._replace(rows=tuple(b for a, b in zip(old.rows, new.rows, strict=True) if a != b))
    columns = [header for header in new.columns if old.column(header) != new.column(header)]
    if name == "calls" and {field_of(header) for header in columns} & {"arrival", "departure"}:
        return f"retimed the calls of {counted(rows.column('train'))}"
    titles = listed([TABLES[name].column(header).title for header in columns])
    if len(rows.rows) == len(columns) == 1:
        return _set_to(f"{titles} of {_rows_named(name, rows)}", rows.column(columns[0])[0])
    return f"changed {titles} of {_rows_named(name, rows)}"


def _rows_named(name: str, rows: EditorText) -> str:
    count, noun = len(rows.rows), _ROWS.get(name, name.removesuffix("s"))
    number = f"{count:,} {noun}{'s' * (count > 1)}"
    names: Sequence[str] = rows.column(TABLES[name].naming) if TABLES[name].naming else ()
    if not (names and all(names)):
        return number
    if name in ("calls", "reports"):
        return f"{number} of {counted(names)}"
    if name == "services":
        return f"{number} ({listed(names)})"
    return counted(names, "stations" if name == "line" else name)
