"""What differs between two timetables. A train is known by its name."""

from typing import NamedTuple

from strsp2.railway.timetable import Run, Timetable


class Move(NamedTuple):
    """A train that has other times than before."""

    before: Run
    after: Run

    @property
    def seconds(self) -> int:
        """How much later it reaches its destination; 0 if only its times on the way differ."""
        return self.after.arrival - self.before.arrival


class Difference(NamedTuple):
    """`moves` has the largest first."""

    moves: list[Move]
    added: list[Run]
    removed: list[Run]

    @classmethod
    def between(cls, before: Timetable, after: Timetable) -> "Difference":
        old, new = ({run.train.name: run for run in each.runs} for each in (before, after))
        kept = (Move(old[name], run) for name, run in new.items() if name in old)
        moves = [move for move in kept if move.before.visits != move.after.visits]
        return cls(
            sorted(moves, key=lambda move: -abs(move.seconds)),
            [run for name, run in new.items() if name not in old],
            [run for name, run in old.items() if name not in new],
        )
