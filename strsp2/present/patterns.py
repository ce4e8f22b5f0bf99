"""A pattern of regular services for people: its figures, its minutes, and its variants."""

from collections.abc import Mapping, Sequence

import pandas as pd

from strsp2.base.limits import HOUR
from strsp2.base.times import format_duration, format_time
from strsp2.planning.building.sites import Trial
from strsp2.planning.patterns.search import NoPattern
from strsp2.planning.patterns.variants import PatternOutcome
from strsp2.present.sets import counted_sets
from strsp2.railway.line import Line
from strsp2.railway.route import OUT
from strsp2.railway.services.pattern import Crossing, Pattern, Series, Working
from strsp2.railway.services.service import Service

_FRACTIONS = {":15": "¼", ":30": "½", ":45": "¾"}


def figures(pattern: Pattern) -> str:
    cycle = format_duration(pattern.specification.cycle)
    waits = f"The trains wait {format_duration(pattern.waiting)} in every {cycle}."
    return f"{counted_sets(pattern.sets)}. {waits if pattern.waiting else 'No train waits.'}"


def summary(pattern: Pattern) -> str:
    proof = "Proven optimal" if pattern.optimal else "The best found, but not proven optimal"
    step = format_duration(pattern.specification.problem.time_step)
    return f"{figures(pattern)} {proof}, with a time step of {step}."


def minutes_frame(pattern: Pattern) -> pd.DataFrame:
    """A row a station and a column a series, with the day's first train or its minutes."""
    line, columns = pattern.line, dict[str, dict[int, str]]()
    for working in pattern.workings:
        service = working.service
        for series in working.round_trips(service.first, service.first + service.every - 1):
            arrow = "↓" if series.route.direction == OUT else "↑"
            columns[f"{service.name} {arrow}"] = _calls(series, service, pattern)
    points = sorted({point for calls in columns.values() for point in calls})
    frame = {"Station": [line.points[point] for point in points]}
    frame |= {name: [calls.get(point, "") for point in points] for name, calls in columns.items()}
    return pd.DataFrame(frame)


def services_frame(pattern: Pattern) -> pd.DataFrame:
    def row(working: Working) -> dict[str, object]:
        ends = (pattern.line.points[each.route.destination] for each in (working.out, working.back))
        spares = zip(map(format_duration, working.spares), ends, strict=True)
        return {
            "Service": working.service.name,
            "Every": format_duration(working.service.every),
            "Sets": str(working.sets),
            **_journeys(pattern, working),
            "To spare in turning round": ", ".join(f"{spare} at {end}" for spare, end in spares),
        }

    return pd.DataFrame(map(row, pattern.workings))


def intervals_frame(outcomes: Mapping[int, PatternOutcome], service: int) -> pd.DataFrame:
    """A row for each interval of one service. The sets are those of all services."""
    rows = []
    for every, outcome in outcomes.items():
        row = {"Every": format_duration(every), "Sets": _sets(outcome)}
        if isinstance(outcome, Pattern):
            row |= _journeys(outcome, outcome.workings[service])
        rows.append(row | {"Remarks": _remark(outcome)})
    columns = ["Every", "Sets", "Journey out", "Journey back", "Crosses at", "Remarks"]
    return _without_empty_columns(pd.DataFrame(rows, columns=columns))


def sites_frame(today: PatternOutcome, trials: Sequence[Trial[PatternOutcome]]) -> pd.DataFrame:
    rows = [
        {
            "Rank": str(trial.rank) if trial.helps else "",
            "Build": trial.site.label,
            "Sets": _sets(trial.outcome),
            "Gain": _gain(today, trial),
            "Waiting in a cycle": (
                format_duration(trial.outcome.waiting) if isinstance(trial.outcome, Pattern) else ""
            ),
            "Remarks": _remark(trial.outcome),
        }
        for trial in trials
    ]
    return _without_empty_columns(pd.DataFrame(rows))


def sites_verdict(today: PatternOutcome, trials: Sequence[Trial[PatternOutcome]]) -> str:
    if best := [trial for trial in trials if trial.helps and trial.rank == 1]:
        equals = [f"{trial.site.description} at {trial.site.name}" for trial in best[1:4]]
        also = f" So does {' or '.join(equals)}." if equals else ""
        return f"{best[0].site.label} {_gain(today, best[0])}.{also}"
    if isinstance(today, Pattern):
        return "No one loop, track, platform or signal was found to save a set or any time."
    return (
        "No one loop, track, platform or signal was found to be enough. Loops are tried only at "
        "the line's points: add one where a section is too long, or build in several places."
    )


def _calls(series: Series, service: Service, pattern: Pattern) -> dict[int, str]:
    """A pass is in brackets. Signals that are passed are left out."""
    calls, step = {}, pattern.specification.problem.time_step
    for point, arrival, departure in series.visits:
        times = [time - time % step for time in (arrival, departure) if time is not None]
        text = " – ".join(dict.fromkeys(_clock(time, service.every) for time in times))
        if arrival != departure:
            calls[point] = text if pattern.line.is_loop(point) else text.split(" – ")[-1]
        elif pattern.line.is_loop(point):
            calls[point] = f"({text})"
    return calls


def _clock(seconds: int, every: int) -> str:
    """Only the minutes, if every hour is the same."""
    clock = format_time(seconds)[:8].split()[0]
    clock = clock[:5] + _FRACTIONS.get(clock[5:], clock[5:])
    return clock if HOUR % every else clock[2:]


def _journeys(pattern: Pattern, working: Working) -> dict[str, str]:
    own = [each for each in pattern.crossings if working.service.name in each.services]
    places = dict.fromkeys(_place(crossing, pattern.line) for crossing in own)
    return {
        "Journey out": _journey(working.out),
        "Journey back": _journey(working.back),
        "Crosses at": ", ".join(places) or "nowhere",
    }


def _journey(series: Series) -> str:
    waits = f" (waits {format_duration(series.wait)})" if series.wait else ""
    return format_duration(series.journey_time) + waits


def _place(crossing: Crossing, line: Line) -> str:
    return " – ".join(line.points[point] for point in dict.fromkeys(crossing.place))


def _sets(outcome: PatternOutcome) -> str:
    if isinstance(outcome, Pattern):
        return str(outcome.sets)
    return "no pattern" if outcome.proven else "none found"


def _remark(outcome: PatternOutcome) -> str:
    if isinstance(outcome, NoPattern):
        return outcome.why
    return "" if outcome.optimal else "Not proven optimal."


def _gain(today: PatternOutcome, trial: Trial[PatternOutcome]) -> str:
    built = trial.outcome
    if not (trial.helps and isinstance(built, Pattern)):
        return ""
    if not isinstance(today, Pattern):
        return f"makes it possible, with {counted_sets(built.sets)}"
    if built.sets < today.sets:
        return f"saves {counted_sets(today.sets - built.sets)}"
    saved, cycle = today.journey_times - built.journey_times, built.specification.cycle
    return f"saves the trains {format_duration(saved)} in every {format_duration(cycle)}"


def _without_empty_columns(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.fillna("")
    return frame.loc[:, (frame != "").any()]
