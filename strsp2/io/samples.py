"""The samples in sample_data/, which samples.toml lists."""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from strsp2.base.paths import DASHBOARD
from strsp2.io.tables.calendar import load_calendar
from strsp2.io.tables.problem import read_season
from strsp2.io.tables.services import read_specification
from strsp2.railway.problem import Problem
from strsp2.railway.season.calendar import Season
from strsp2.railway.services.service import Service

_FOLDER = DASHBOARD / "sample_data"


class Sample(NamedTuple):
    folder: str
    title: str
    description: str
    clearance: int = 0
    crossing_margin: int = 0
    published: bool = False
    time_step: int | None = None
    operator: str = ""
    url: str = ""
    timezone: str = ""

    def read(self) -> Problem:
        """With the trains of all its kinds of day."""
        return read_season(
            _FOLDER / self.folder / "trains.csv",
            _FOLDER / self.folder / "line.csv",
            closures=self._file("closures"),
            calls=self._file("calls"),
            clearance=self.clearance,
            crossing_margin=self.crossing_margin,
            time_step=self.time_step,
        )

    def read_services(self) -> tuple[Service, ...]:
        services, line = self._file("services"), self._file("line")
        return tuple(read_specification(services, line).services) if services and line else ()

    def read_season(self) -> Season:
        file = self._file("calendar")
        season = Season(
            (), load_calendar(file) if file else (), self.operator, self.url, self.timezone
        )
        return replace(season, kinds=season.named_kinds)

    def _file(self, table: str) -> Path | None:
        path = _FOLDER / self.folder / f"{table}.csv"
        return path if path.exists() else None


@cache
def samples() -> dict[str, Sample]:
    """By folder name. The first is what a new user sees."""
    listed = tomllib.loads((_FOLDER / "samples.toml").read_text(encoding="utf-8"))
    return {folder: Sample(folder, **details) for folder, details in listed.items()}
