"""The user's working copy: a scenario in the making, whose tables may have faults."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

from strsp2.io.files.original import Original
from strsp2.io.scenario.file import Baseline, Replanning, Scenario
from strsp2.planning.explaining.order_book import NumberedOrder
from strsp2.planning.solving.found import Found
from strsp2.railway.problem import Problem
from strsp2.railway.season.calendar import Season
from strsp2.railway.services.made_day import made_from
from strsp2.railway.timetable import Plan
from strsp2.ui.drafts.tables import Reading as Reading
from strsp2.ui.drafts.tables import Tables as Tables


@dataclass(frozen=True)
class Draft:
    """A field that `Scenario` has too means the same here, and is carried to and from it.

    An empty `plan` is the ready times and the calls. `note` says where a sample or an import comes
    from. `extras` names the optional columns and fields that stay on the pages while empty.
    Drafts that came of one another by edits share a `lineage`. A field that is left out of
    comparisons is no edit.
    """

    tables: Tables
    title: str
    objective: str
    time_limit: float
    note: str = ""
    plan: Plan | None = field(default=None, hash=False)
    baseline: Baseline | None = None
    extras: frozenset[str] = frozenset()
    working_title: str = ""
    days: str = ""
    styles: Mapping[str, Mapping[str, str]] = field(default_factory=dict, hash=False)
    delays: Mapping[str, Mapping[str, int]] = field(default_factory=dict, hash=False)
    service_trains: tuple[str, ...] = ()
    made_from: str = ""
    hold_at_origin: bool = True
    original: Original | None = None
    orders_closed: int = 0
    found: tuple[Found, ...] = field(default=(), compare=False)
    issued: tuple[NumberedOrder, ...] = field(default=(), compare=False)
    lineage: str = field(default_factory=lambda: secrets.token_hex(4), compare=False)

    def __post_init__(self) -> None:
        """A day that does not say what it was made from is taken to be up to date."""
        if self.service_trains and not self.made_from and (track := self.tables.track.problem):
            object.__setattr__(self, "made_from", made_from(track, self.tables.read_services[0]))

    @classmethod
    def of(cls, scenario: Scenario, note: str = "") -> "Draft":
        tables = Tables.of(scenario.problem, scenario.services, scenario.season)
        if scenario.kind_of_day:
            tables = tables.on_kind(scenario.kind_of_day)
        if scenario.replanning:
            tables = tables.with_problem(scenario.day)
        return cls(tables, note=note, **{name: getattr(scenario, name) for name in SETTINGS})

    def scenario(self, problem: Problem) -> Scenario:
        """`problem` is that of the chosen kind of day. The scenario has all kinds."""
        tables, settings = self.tables, {name: getattr(self, name) for name in SETTINGS}
        if tables.kind_of_day and tables.season_problem:
            if problem.now is not None:
                settings["replanning"] = Replanning(problem.now, tuple(problem.reports))
            problem, settings["kind_of_day"] = tables.season_problem, tables.kind_of_day
        return Scenario(problem, services=tables.read_services[0], season=tables.season, **settings)

    def replaced_by(
        self,
        problem: Problem,
        title: str,
        note: str = "",
        plan: Plan | None = None,
        season: Season | None = None,
    ) -> "Draft":
        """Another railway's day. Only the objective, the time limit and the baseline stay."""
        settings = title, self.objective, self.time_limit, note, plan, self.baseline
        return Draft(Tables.of(problem, (), season or Season()), *settings)

    def with_orders_of(self, latest: "Draft") -> "Draft":
        """Undo and Redo do not unsay what was issued, unless they lead to other work altogether."""
        return replace(self, issued=latest.issued) if self.lineage == latest.lineage else self


SETTINGS = {each.name for each in fields(Draft)} & {each.name for each in fields(Scenario)}
