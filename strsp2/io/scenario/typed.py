"""Plain records as JSON. Their annotations say what each field may hold."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from decimal import Decimal, InvalidOperation
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from strsp2.base import limits
from strsp2.base.errors import InputError

_MOST = limits.MAX_COST // 2**20


def typed_json(value: Any) -> Any:
    if is_dataclass(value):
        return {each.name: typed_json(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, tuple):
        named = getattr(value, "_asdict", None)
        return named() if named else list(map(typed_json, value))
    return str(value) if isinstance(value, Decimal) else value


def from_typed_json(kind: Any, value: Any, name: str) -> Any:
    """Raises `InputError`, with the `name` of the key that holds something else."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        for part in parts:
            with suppress(InputError):
                return from_typed_json(part, value, name)
    elif origin is tuple and isinstance(value, list):
        return tuple(from_typed_json(parts[0], each, name) for each in value)
    elif origin is Mapping and isinstance(value, dict):
        return {key: from_typed_json(parts[1], each, name) for key, each in value.items()}
    elif origin is None and isinstance(value, dict) and (known := get_type_hints(kind)):
        given = {key: from_typed_json(known[key], value[key], key) for key in known if key in value}
        with suppress(TypeError):
            return kind(**given)
    elif kind is Decimal and isinstance(value, str):
        with suppress(InvalidOperation):
            if abs(Decimal(value)) < limits.MAX_COST:
                return Decimal(value)
    elif kind in (int, float):
        if type(value) in (int, kind) and 0 <= value <= _MOST:
            return value
    elif value in parts if origin is Literal else type(value) is kind:
        return value
    raise InputError(f'"{name}" holds {value!r:.40}, which is damaged. Save the file again.')
