"""An opened GTFS feed, with its stations and its calendar.

Feeds are read with pandas alone. gtfs-kit would add ten packages and 160 MB, mostly for maps, and
loads every table whole.
"""

import io
import zipfile
from functools import cached_property

from strsp2.io.files.sources import Upload
from strsp2.io.gtfs.archive import Archive, feed_files
from strsp2.io.gtfs.calendar import Calendar
from strsp2.io.gtfs.stations import Stations


class Feed(Archive):
    @cached_property
    def stations(self) -> Stations:
        return Stations(self)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self)


def is_feed(file: Upload) -> bool:
    """Whether this is a zip with a stop_times.txt, which no workbook is."""
    try:
        return bool(feed_files(zipfile.ZipFile(io.BytesIO(file.data))))
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return False
