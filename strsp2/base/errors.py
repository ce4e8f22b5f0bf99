"""How strsp2 speaks up about input: exceptions that say what is wrong, and a log of notices."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

log = logging.getLogger("strsp2")
_MOST_SHOWN = 50


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `message` says what is wrong and how to put it right.

    `row` is numbered as a spreadsheet numbers it. All text is raw: escape it before display.

    The model knows no rows. It gives the `train` and the `field` at fault instead, and where the
    field is a list, the `position` in it. Its message begins with a `subject`, such as the train.
    """

    message: str
    file: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None
    train: str | None = None
    field: str | None = None
    position: int | None = None
    subject: str = ""

    @property
    def reason(self) -> str:
        """The message without its subject, for a reader that names the row instead."""
        return self.message.removeprefix(f"{self.subject}: ")

    def about(self, subject: str, **place: Any) -> "Fault":
        return replace(self, message=f"{subject}: {self.message}", subject=subject, **place)

    def about_train(self, name: str) -> "Fault":
        return self.about(f'Train "{name}"', train=name)

    def __str__(self) -> str:
        place = [
            self.file,
            None if self.row is None else f"row {self.row}",
            None if self.column is None else f'column "{self.column}"',
            None if self.value is None else f'value "{_shorten(self.value)}"',
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class InputError(ValueError):
    """Bad input. `faults` holds everything found wrong, and the message has a line for each of
    the first few dozen."""

    def __init__(self, faults: str | Fault | Iterable[str | Fault]) -> None:
        listed = [faults] if isinstance(faults, str | Fault) else faults
        self.faults = tuple(f if isinstance(f, Fault) else Fault(f) for f in listed)
        super().__init__(self.faults)

    def __str__(self) -> str:
        shown = self.faults[:_MOST_SHOWN] if self.faults[_MOST_SHOWN + 1 :] else self.faults
        lines = list(map(str, shown))
        if more := len(self.faults) - len(lines):
            lines.append(f"There are {more:,} more faults. Mend these first.")
        return "\n".join(lines)


class NoTimetable(Exception):
    """The longest waits could not be kept. `proven` is true only if no timetable exists.

    `trains` names a set whose limits clash, and `least_wait` is a limit in seconds that would do
    if every lower one were raised to it. Either is empty if there was no time to find it.
    """

    def __init__(
        self,
        message: str,
        proven: bool = False,
        trains: Iterable[str] = (),
        least_wait: int | None = None,
    ) -> None:
        super().__init__(message)
        self.proven, self.trains, self.least_wait = proven, tuple(trains), least_wait


def log_notices(notices: Iterable[str]) -> None:
    """Unless logging has been set up otherwise, Python prints these to standard error."""
    for notice in notices:
        log.warning("%s", notice)


def _shorten(text: str, most: int = 80) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
