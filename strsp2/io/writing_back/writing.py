"""From an editor's file and a plan to the new file."""

from codecs import BOM_UTF16_BE
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from strsp2.io.editors import editor_of
from strsp2.io.files.decoding import decode, is_mostly_utf8
from strsp2.io.files.original import Original
from strsp2.io.files.sources import Upload, refuse
from strsp2.io.importing import import_published
from strsp2.io.inference.corrections import on_day
from strsp2.io.inference.options import ImportOptions
from strsp2.io.listing import quoted, spelling
from strsp2.io.published.reading import Published
from strsp2.io.writing_back.changes import Changes
from strsp2.io.writing_back.fpl import FplDocument
from strsp2.io.writing_back.oudia import OuDiaDocument
from strsp2.io.writing_back.qetrc import QetrcDocument
from strsp2.io.writing_back.stops import Document
from strsp2.railway.timetable import Timetable

_REMEDY = "Give the file that was imported."


class Written(NamedTuple):
    """`done` says what was changed in the file, and `notices` what could not be written."""

    data: bytes
    done: list[str]
    notices: list[str]


def as_imported(
    file: Upload, options: ImportOptions, plans: Mapping[str, Timetable]
) -> ImportOptions:
    """With the ends and the service day that the plans seem to have been imported for."""
    kind, plan = next(iter(plans.items()))
    listing, points = _read(file, options).listing, plan.problem.line.points
    known = {spelling(name): name for name in (*listing.stations, *listing.elsewhere)}
    shared = [known[spelling(point)] for point in points if spelling(point) in known]
    if len(shared) < 2:
        raise refuse(file.name, f"lacks the stations {quoted(points)}. {_REMEDY}")
    options = replace(options, origin=shared[0], destination=shared[-1])
    listing = _read(file, options).listing
    if kind and listing.days and not options.day:
        return replace(options, kinds_of_day=True)
    names, departures = set(plan.problem.index), set(plan.departures)

    def unlikeness(day: str) -> int:
        trains = on_day(listing, day).trains
        others = {train.name for train in trains}, {train.calls[0].leaves for train in trains}
        return len(names ^ others[0]) + len(departures ^ others[1])

    return replace(options, day=options.day or min(listing.days, key=unlikeness, default=""))


def _read(file: Upload, options: ImportOptions) -> Published:
    editor = editor_of(file)
    if editor is None:
        raise refuse(file.name, f"is no file of OuDia, qETRC, jTrainGraph or FPLedit. {_REMEDY}")
    ends = [end for end in (options.origin, options.destination) if end]
    return Published(editor.read(file, options.encoding, ends), editor.name)


def write_back(original: Original, plans: Mapping[str, Timetable]) -> Written:
    """`plans` are by kind of day, or under "" if there are no kinds."""
    file, options = original.file, ImportOptions.from_json(original.options)
    published = _read(file, options)
    listing, is_oudia = published.listing, "OuDia" in published.shape
    usual = "cp932" if is_oudia and not is_mostly_utf8(file.data) else None
    text, encoding, _ = decode(file, options.encoding or usual)
    document: Document
    if is_oudia:
        document = OuDiaDocument(text, listing, encoding)
    else:
        document = QetrcDocument(text) if "qETRC" in published.shape else FplDocument(text, listing)
    imported = import_published(published, options, None)
    changes, kinds = Changes(document, listing, imported), imported.season.kinds
    # A day that was imported alone takes the first plan, whatever the user has called it since.
    taken = [kind for kind in plans if kind in kinds] if kinds else list(plans)[:1]
    for kind in taken:
        changes.compare(plans[kind], kind if kinds else "")
    done, notices = changes.write()
    if others := [kind or "all" for kind in plans if kind not in taken]:
        notices.append(f"Not written, as the file has no such day: {quoted(others)}.")
    if not done:
        return Written(file.data, [], notices)
    text = document.text()
    data = _encoded(text, file.data, encoding)
    if data.decode(encoding) != text:
        notices.append(f'Letters that {encoding} lacks were written as "?".')
    if changes.starts:
        trains = _read(Upload(file.name, data), options).listing.trains
        starts = {call.leaves for train in trains for call in train.calls}
        if odd := [name for name, start in changes.starts.items() if start not in starts]:
            notices.append(f"As the file has no dates, these fall on another day: {quoted(odd)}.")
    return Written(data, done, [*notices, *dict.fromkeys(document.notices)])


def _encoded(text: str, old: bytes, encoding: str) -> bytes:
    """A code page may have two codes for one letter, so lines that stay keep their old bytes."""
    if old.startswith(BOM_UTF16_BE):
        return BOM_UTF16_BE + text.encode("utf-16-be")
    data = text.encode(encoding, "replace")
    if encoding.lower().startswith("utf"):
        return data
    kept = {line.decode(encoding).encode(encoding): line for line in old.split(b"\n")}
    return b"\n".join(kept.get(line, line) for line in data.split(b"\n"))
