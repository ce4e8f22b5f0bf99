"""The kinds of day in a table, and what came of solving them all."""

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from strsp2.base.fields import listed
from strsp2.planning.season import SolvedKind
from strsp2.railway.checking.checker import Conflict
from strsp2.railway.season.changes import WholeSeason
from strsp2.railway.season.kinds import runs_on

_MOST_NAMES = 5


def kinds_frame(whole: WholeSeason, conflicts: Mapping[str, Sequence[Conflict]]) -> pd.DataFrame:
    dates = Counter(whole.season.dates.values())

    def plan(kind: str) -> str:
        names = list(
            dict.fromkeys(name for each in conflicts.get(kind, ()) for name in each.trains)
        )
        return f"Conflicts: {listed(names, _MOST_NAMES)}" if names else "No conflict"

    rows = (
        (kind, sum(runs_on(train, kind) for train in whole.problem.trains), dates[kind], plan(kind))
        for kind in whole.kinds
    )
    return pd.DataFrame(rows, columns=["Kind of day", "Trains", "Dates", "Its plan"])


def turn_in_words(turn: SolvedKind) -> str:
    """A proof is only claimed for what the search was free to change."""
    kept = f"the {len(turn.kept):,} shared trains" if turn.kept[1:] else "".join(turn.kept)
    if turn.result is None:
        found = (
            "there is no timetable" if turn.failure and turn.failure.proven else "none was found"
        )
        if not kept:
            return f"{turn.kind}: {found}. {turn.failure}"
        return (
            f"{turn.kind}: {found} that keeps the times of {kept}, so it is left as it was. Solve "
            "and adopt this kind on its own first, or give it trains of its own."
        )
    moved = f"retimed {listed(turn.moved, _MOST_NAMES)}" if turn.moved else "no train was retimed"
    proof = "proven best" if turn.result.optimal else f"best found ({turn.result.status})"
    return f"{turn.kind}: {proof}{f', given the times of {kept}' if kept else ''}; {moved}."


def losses_in_words(before: WholeSeason, after: WholeSeason) -> str:
    """What went with a kind of day that was removed."""
    trains = [name for name in before.problem.index if name not in after.problem.index]
    counts = {
        "closure": len(before.problem.closures) - len(after.problem.closures),
        "service": len(before.services) - len(after.services),
        "calendar row": len(before.season.calendar) - len(after.season.calendar),
    }
    lost = [listed(trains, _MOST_NAMES)] if trains else []
    lost += [f"{count:,} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count]
    return f"With it went: {'; '.join(lost)}." if lost else ""
