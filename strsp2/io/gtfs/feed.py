"""The files of a GTFS feed, its stations and its calendar."""

import difflib
import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from pathlib import PurePosixPath

import pandas as pd

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text
from strsp2.io.cells.headers import plain
from strsp2.io.files.sources import File, load, open_zip, refuse

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CHUNK_ROWS = 200_000
_MOST_DAYS_LISTED = 3 * 366


class Feed:
    """An opened feed. Files are read when first needed, the large ones a chunk at a time."""

    def __init__(self, source: File) -> None:
        file = load(source, limits.MAX_FEED_BYTES)
        self.name = file.name
        self._archive = open_zip(file.name, io.BytesIO(file.data), limits.MAX_FEED_UNPACKED_BYTES)
        paths = sorted(map(PurePosixPath, self._archive.namelist()), key=lambda p: len(p.parts))
        folder = next((p.parent for p in paths if p.name.lower() == "stop_times.txt"), None)
        self._paths = {p.name.lower(): str(p) for p in paths if p.parent == folder}
        needed = ("stop_times.txt", "stops.txt", "trips.txt", "routes.txt")
        missing = [name for name in needed if name not in self._paths]
        if not self._paths.keys() & {"calendar.txt", "calendar_dates.txt"}:
            missing.append("calendar.txt or calendar_dates.txt")
        if missing:
            message = f"has no {missing[0]}, so it is not a whole GTFS feed. Download it again."
            raise refuse(self.name, message)

    def chunks(
        self, name: str, needed: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[pd.DataFrame]:
        """The file's rows as trimmed text, indexed by row number; none if there is no such file."""
        wanted, place = [*needed, *optional], f"{self.name}, {name}"
        if name not in self._paths:
            return
        try:
            with self._archive.open(self._paths[name]) as stream:
                for chunk in pd.read_csv(
                    stream,
                    dtype=str,
                    na_filter=False,
                    encoding="utf-8-sig",
                    encoding_errors="replace",
                    skipinitialspace=True,
                    index_col=False,
                    usecols=lambda header: str(header).strip() in wanted,
                    chunksize=_CHUNK_ROWS,
                ):
                    chunk = chunk.rename(columns=str.strip).set_axis(chunk.index + 2)
                    if missing := [column for column in needed if column not in chunk]:
                        raise refuse(place, f'has no column "{missing[0]}". GTFS requires it.')
                    yield pd.DataFrame(
                        {c: chunk[c].fillna("").str.strip() if c in chunk else "" for c in wanted}
                    )
        except pd.errors.EmptyDataError:
            return
        except InputError:
            raise
        except (
            ValueError,
            RuntimeError,
            OSError,
            EOFError,
            zipfile.BadZipFile,
            zlib.error,
        ) as error:
            raise refuse(place, f"cannot be read ({error}). Download the feed again.") from error

    def table(self, name: str, needed: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
        chunks = list(self.chunks(name, needed, optional))
        return (
            pd.concat(chunks) if chunks else pd.DataFrame(columns=[*needed, *optional], dtype=str)
        )

    def check(self, name: str, column: pd.Series, bad: pd.Series, remedy: str) -> None:
        """Refuse the values of a file's `column` that are marked `bad`."""
        if bad.any():
            place = f"{self.name}, {name}"
            rows = zip(column.index[bad][:20], column[bad], strict=False)
            raise InputError(Fault(remedy, place, row, str(column.name), v) for row, v in rows)

    @cached_property
    def stops(self) -> pd.DataFrame:
        """By stop id: its `station`, which may be itself, and that one's `name`."""
        stops = self.table("stops.txt", ["stop_id"], ["stop_name", "parent_station"])
        stops = stops.drop_duplicates("stop_id").set_index("stop_id", drop=False)
        station = stops["parent_station"].where(
            stops["parent_station"].isin(stops["stop_id"]), stops["stop_id"]
        )
        names = station.map(stops["stop_name"]).map(tidy_text)
        return pd.DataFrame({"station": station, "name": names.where(names != "", station)})

    def station_names(self) -> list[str]:
        return sorted(set(self.stops["name"]), key=plain)

    def find_station(self, text: str) -> set[str]:
        """The stop ids of the station with this id or name, or with a platform of this id."""
        stops = self.stops
        for match in (
            stops["station"] == stops["station"].get(text),
            stops["name"] == text,
            stops["name"].map(plain) == plain(text),
        ):
            if match.any():
                return set(stops.index[match])
        close = difflib.get_close_matches(text, self.station_names(), cutoff=0.4)
        hint = f" The nearest are: {', '.join(close)}." if close else ""
        raise refuse(self.name, f'has no stop "{text}". Give an id or name from stops.txt.{hint}')

    def services(self, day: date) -> set[str]:
        """The ids of the services that run on `day`."""
        weekly, changes, today = self._weekly, self._changes, f"{day:%Y%m%d}"
        in_range = (weekly["start_date"] <= today) & (today <= weekly["end_date"])
        running = set(weekly["service_id"][in_range & (weekly[_WEEKDAYS[day.weekday()]] == "1")])
        for service, kind in changes.get(today, ()):
            running.add(service) if kind == "1" else running.discard(service)
        return running

    @cached_property
    def days(self) -> list[date]:
        """The dates with any service, from the first three years of the calendar."""
        texts = {*self._weekly["start_date"], *self._weekly["end_date"], *self._changes}
        if not texts:
            return []
        first, last = (date.fromisoformat(text).toordinal() for text in (min(texts), max(texts)))
        days = map(date.fromordinal, range(first, min(last + 1, first + _MOST_DAYS_LISTED)))
        return [day for day in days if self.services(day)]

    @cached_property
    def _weekly(self) -> pd.DataFrame:
        weekly = self.table("calendar.txt", ["service_id", "start_date", "end_date", *_WEEKDAYS])
        self._check_dates("calendar.txt", weekly["start_date"])
        self._check_dates("calendar.txt", weekly["end_date"])
        return weekly

    @cached_property
    def _changes(self) -> dict[str, list[tuple[str, str]]]:
        """By date, each (service, exception type): 1 adds it and 2 removes it."""
        rows = self.table("calendar_dates.txt", ["date", "service_id", "exception_type"])
        self._check_dates("calendar_dates.txt", rows["date"])
        changes: dict[str, list[tuple[str, str]]] = {}
        for day, service, kind in rows.itertuples(index=False):
            changes.setdefault(day, []).append((service, kind))
        return changes

    def _check_dates(self, name: str, column: pd.Series) -> None:
        bad = pd.to_datetime(column, format="%Y%m%d", errors="coerce").isna()
        self.check(name, column, bad | (column.str.len() != 8), "GTFS writes a date as YYYYMMDD.")
