"""The files of a GTFS feed, as tables of text."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import PurePosixPath

import pandas as pd

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.io.files.code_pages import guess_code_page
from strsp2.io.files.decoding import is_mostly_utf8, marked_encoding
from strsp2.io.files.sources import File, load, open_zip, refuse

_CHUNK_ROWS = 200_000
_SAMPLE_BYTES = 5 * limits.MEGABYTE
_NEEDED = ("stops.txt", "routes.txt", "trips.txt", "stop_times.txt")
_CALENDARS = ("calendar.txt", "calendar_dates.txt")
_DAMAGE = (ValueError, RuntimeError, OSError, EOFError, zipfile.BadZipFile, zlib.error)


class Archive:
    """Files are read when first needed, the large ones a chunk at a time.

    GTFS prescribes UTF-8. For files that are not, a code page is guessed and told in `notices`.
    """

    def __init__(self, source: File) -> None:
        file = load(source, limits.MAX_FEED_BYTES)
        self.name = file.name
        self.notices: list[str] = []
        self._archive = open_zip(file.name, io.BytesIO(file.data), limits.MAX_FEED_UNPACKED_BYTES)
        self._parts = feed_files(self._archive)
        missing = [name for name in reversed(_NEEDED) if name not in self._parts]
        if not self._parts.keys() & _CALENDARS:
            missing.append(" or ".join(_CALENDARS))
        if missing:
            message = f"has no {missing[0]}, so it is not a whole GTFS feed. Download it again."
            raise refuse(self.name, message)

    def chunks(
        self, name: str, needed: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[pd.DataFrame]:
        """The file's rows as trimmed text, indexed by row number; none if there is no such file."""
        wanted, place = [*needed, *optional], f"{self.name}, {name}"
        if name not in self._parts:
            return
        try:
            encoding = self._encoding_of(name)
            with self._archive.open(self._parts[name]) as stream:
                for chunk in pd.read_csv(
                    io.TextIOWrapper(stream, encoding, "replace", newline=""),
                    dtype=str,
                    na_filter=False,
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
        except _DAMAGE as error:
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

    def _sample(self, name: str) -> bytes:
        """The file's first lines."""
        with self._archive.open(self._parts[name]) as stream:
            return stream.read(_SAMPLE_BYTES) + stream.readline(_SAMPLE_BYTES)

    def _encoding_of(self, name: str) -> str:
        """Each file is judged alone, since often just one has been through a spreadsheet."""
        sample = self._sample(name)
        if sample.isascii() and len(sample) >= _SAMPLE_BYTES:
            return "utf-8" if is_mostly_utf8(self._sample("stops.txt")) else self._code_page
        return marked_encoding(sample) or ("utf-8" if is_mostly_utf8(sample) else self._code_page)

    @cached_property
    def _code_page(self) -> str:
        """One for all files, so that their ids still match."""
        names = (*_NEEDED, *_CALENDARS, "agency.txt", "frequencies.txt")
        samples = [self._sample(name) for name in names if name in self._parts]
        legacy = [each for each in samples if not (marked_encoding(each) or is_mostly_utf8(each))]
        encoding, words = guess_code_page(b"\n".join(legacy))
        self.notices.append(
            f"The feed is not UTF-8 and was read as {encoding}, which gives {words}. "
            "If that looks wrong, save its files as UTF-8."
        )
        return encoding


def feed_files(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By lower-case name, the entries in the topmost folder that has a stop_times.txt."""
    paths = {PurePosixPath(e.filename.replace("\\", "/").lower()): e for e in archive.infolist()}
    folders = [path.parent for path in paths if path.name == "stop_times.txt"]
    folder = min(folders, key=lambda path: len(path.parts), default=None)
    return {path.name: entry for path, entry in paths.items() if path.parent == folder}
