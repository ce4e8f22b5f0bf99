"""Checking and tidying the values that the model's classes are given."""

import re
import unicodedata
from collections.abc import Container, Sequence
from decimal import Decimal, InvalidOperation
from itertools import chain, count
from numbers import Integral
from typing import Any

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError

Number = int | Decimal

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
