"""The samples in sample_data/, which samples.toml lists."""

import tomllib
from functools import cache
from typing import NamedTuple

from strsp2.base.paths import DASHBOARD
from strsp2.io.tables.problem import read_problem
from strsp2.io.tables.services import read_specification
from strsp2.railway.problem import Problem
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

    def read(self) -> Problem:
        folder = _FOLDER / self.folder
        closures, calls = folder / "closures.csv", folder / "calls.csv"
        return read_problem(
            folder / "trains.csv",
            folder / "line.csv",
            closures if closures.exists() else None,
            self.clearance,
            self.crossing_margin,
            calls if calls.exists() else None,
            time_step=self.time_step,
        )

    def read_services(self) -> tuple[Service, ...]:
        folder = _FOLDER / self.folder
        if not (folder / "services.csv").exists():
            return ()
        return tuple(read_specification(folder / "services.csv", folder / "line.csv").services)


@cache
def samples() -> dict[str, Sample]:
    """By folder name. The first is what a new user sees."""
    listed = tomllib.loads((_FOLDER / "samples.toml").read_text(encoding="utf-8"))
    return {folder: Sample(folder, **details) for folder, details in listed.items()}
