"""Checking and tidying the values that the model's classes are given."""

import math
import re
import unicodedata
from collections.abc import Container, Iterable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from itertools import chain, count
from numbers import Integral, Real
from typing import Any

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError

Number = int | Decimal

# What a calendar gives a date on which nothing runs. No kind of day can be called so.
CLOSED = "closed"
# In a list of kinds of day, these stand for all of them.
EVERY_DAY = {"all", "daily", "every day"}
MOST_DEGREES = {"lat": 90, "lon": 180}

WEIGHT_REMEDY = (
    f"give a number above 0, up to the limit of {limits.MAX_WEIGHT:,}, "
    f"with at most {limits.WEIGHT_DECIMALS} decimals"
)


def exact_weight(value: object) -> Number | None:
    """`value` as an exact weight, or None if it is not a valid one."""
    try:
        weight = Decimal(str(value))
        valid = 0 < weight <= limits.MAX_WEIGHT and weight == round(weight, limits.WEIGHT_DECIMALS)
    except InvalidOperation:
        return None
    return simplest(weight) if valid else None


_CONTROL = re.compile(r"[\x00-\x1f\x7f-\xa0\u2007\u202f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u2060\ufeff]")


def tidy_text(text: str) -> str:
    """A name as every file can hold it: on one line, trimmed, its accents composed."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", text)))
    return text.strip()


def kinds_in(names: str | Iterable[str]) -> tuple[str, ...]:
    """Kinds of day, each once. Case does not tell two apart, and a comma always does.

    >>> kinds_in("Green, Red,green"), kinds_in(["Gala", ""])
    (('Green', 'Red'), ('Gala',))
    """
    spelt: dict[str, str] = {}
    for name in (names if isinstance(names, str) else ",".join(names)).split(","):
        spelt.setdefault(tidy_text(name).casefold(), tidy_text(name))
    return tuple(filter(None, spelt.values()))


def includes_kind(days: Sequence[str], kind: str) -> bool:
    """No `days` at all stands for every kind of day."""
    return not days or kind.casefold() in map(str.casefold, days)


def unused_name(name: str, used: Container[str]) -> str:
    """`name`, or else the first of "name (2)", "name (3)" and so on that is not in `used`."""
    numbered = (f"{name} ({number})" for number in count(2))
    return next(each for each in chain([name], numbered) if each not in used)


def listed(names: Sequence[str], most: int = 12) -> str:
    """
    >>> listed(["A"]), listed(["A", "B", "C"]), listed(["A", "B", "C"], most=1)
    ('A', 'A, B and C', 'A and 2 more')
    """
    *first, last = [*names[:most], f"{len(names) - most:,} more"] if names[most:] else names
    return f"{', '.join(first)} and {last}" if first else last


def simplest(number: Number) -> Number:
    """An int if `number` is whole, or else a Decimal without trailing zeros."""
    return int(number) if number == int(number) else Decimal(number).normalize()


class Fields:
    """Collects the faults in a frozen dataclass's fields, and stores their tidied values."""

    def __init__(self, owner: object, label: str, train: str | None = None) -> None:
        self.owner, self.label, self.train = owner, label, train
        self.faults: list[str | Fault] = []

    def store(self, name: str, value: object) -> None:
        object.__setattr__(self.owner, name, value)

    def fault(self, name: str, value: object, remedy: str) -> None:
        self.refuse(name, f"{name} is {value!r}; {remedy}.")

    def refuse(self, name: str, reason: str) -> None:
        self.faults.append(Fault(reason, train=self.train, field=name).about(self.label))

    def text(self, name: str) -> None:
        value = getattr(self.owner, name)
        if isinstance(value, str):
            self.store(name, tidy_text(value))
        else:
            self.fault(name, value, "give it as text")

    def whole(self, name: str, value: Any, least: int) -> Any:
        if type(value) is int and least <= value <= limits.MAX_TIME:
            return value
        is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if isinstance(value, bool) or not is_whole or value < least:
            self.fault(name, value, f"give whole seconds, {least} or more")
        elif value > limits.MAX_TIME:
            self.fault(name, value, f"stay within the limit of {limits.MAX_DAYS} days")
        else:
            return int(value)
        return value

    def seconds(self, name: str, least: int = 0) -> None:
        self.store(name, self.whole(name, getattr(self.owner, name), least))

    def optional_seconds(self, name: str) -> None:
        if getattr(self.owner, name) is not None:
            self.seconds(name)

    def seconds_by_type(self, name: str, by_type: str) -> None:
        """An optional duration, and the field that has those of the train types that differ."""
        self.optional_seconds(name)
        times = self.by_name(by_type, f"give a type's name and its {name}").items()
        self.store(by_type, {kind: self.whole(f"{name}[{kind}]", t, least=0) for kind, t in times})

    def by_name(self, name: str, remedy: str) -> dict[str, Any]:
        """The entries of a mapping that have a name, which is tidied."""
        given, named = getattr(self.owner, name), {}
        for key, value in given.items() if isinstance(given, Mapping) else [(None, given)]:
            if isinstance(key, str) and tidy_text(key):
                named[tidy_text(key)] = value
            else:
                self.fault(name, value if key is None else {key: value}, remedy)
        return named

    def length(self, name: str) -> None:
        self._optional_number(name, math.ulp(0), 1e300, "give a length above 0, or none")

    def position(self, lat: str, lon: str) -> None:
        for name, most in zip((lat, lon), MOST_DEGREES.values(), strict=True):
            self._optional_number(name, -most, most, f"give degrees from -{most} to {most}")

    def _optional_number(self, name: str, least: float, most: float, remedy: str) -> None:
        value = getattr(self.owner, name)
        is_number = isinstance(value, Real | Decimal) and value == value
        if is_number and least <= value <= most:
            self.store(name, float(value))
        elif value is not None:
            self.fault(name, value, remedy)

    def kinds_of_day(self, name: str) -> None:
        """Given as a list of names, or as one text with commas between."""
        value = getattr(self.owner, name)
        if value == ():
            return
        if not isinstance(value, Iterable) or not all(isinstance(each, str) for each in value):
            self.fault(name, value, "give a list of kinds of day")
        elif taken := {CLOSED, *EVERY_DAY} & set(map(str.casefold, kinds_in(value))):
            self.fault(name, value, f'no kind of day can be called "{min(taken)}", so rename it')
        else:
            self.store(name, kinds_in(value))

    def flag(self, name: str) -> None:
        value = getattr(self.owner, name)
        if value in (True, False):
            self.store(name, bool(value))
        else:
            self.fault(name, value, "give True or False")

    def count(self, what: str, count: int, most: int) -> None:
        if count > most:
            self.faults.append(f"{count:,} {what} are over the limit of {most:,}: use fewer.")

    def finish(self) -> None:
        if self.faults:
            raise InputError(self.faults)
