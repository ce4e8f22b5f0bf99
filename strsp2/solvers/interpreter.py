"""Running a kernel as plain Python: about a hundred times slower, but ready at once."""

import ctypes
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np
from numba.extending import is_jitted


def interpreted(function: Any, done: dict[Any, Any] | None = None) -> Callable[..., Any]:
    """The same function with its helpers, none of them compiled. It takes `for_python` values."""
    source, done = getattr(function, "py_func", function), {} if done is None else done
    if source not in done:
        scope = dict(source.__globals__)
        done[source] = FunctionType(source.__code__, scope, argdefs=source.__defaults__)
        for name in source.__code__.co_names:
            if is_jitted(scope.get(name)):
                scope[name] = interpreted(scope[name], done)
    return done[source]


def for_python(value: Any) -> Any:
    """A view of a kernel's argument that reads and writes as it does in compiled code."""
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(for_python, value))
    if isinstance(value, np.generic):
        return value.item()
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.names:
        return _records(value)
    is_bit_set = value.dtype == np.uint64
    return value.view(_Integers) if value.dtype.kind in "iu" and not is_bit_set else value


class _Integers(np.ndarray):
    """Compiled code widens what it reads to 64 bits. NumPy's narrow scalars would overflow."""

    def __getitem__(self, index: Any) -> Any:
        # `item` is quicker, but takes any one number for a place in the flat array.
        if (len(index) if type(index) is tuple else type(index) is int) == self.ndim:
            try:
                return self.item(index)
            except TypeError:  # One of the indices is a slice.
                pass
        item = _item_of(self, index)
        return item if type(item) is _Integers else int(item)


_item_of = np.ndarray.__getitem__


def _records(array: np.ndarray) -> Any:
    """Rows whose fields are attributes. Those of ctypes are far quicker than `np.recarray`'s."""
    if array.ndim > 1:
        return _Table(map(_records, array))
    return (_structure(array.dtype) * len(array)).from_buffer(array)


@cache
def _structure(dtype: np.dtype) -> Any:
    assert dtype.names
    fields = [(name, np.ctypeslib.as_ctypes_type(dtype[name])) for name in dtype.names]
    structure = type("Record", (ctypes.Structure,), {"_fields_": fields})
    assert ctypes.sizeof(structure) == dtype.itemsize, "The record's fields must be aligned."
    return structure


class _Table(list[Any]):
    """Records in two dimensions."""

    def __getitem__(self, index: Any) -> Any:
        if type(index) is tuple:
            return list.__getitem__(self, index[0])[index[1]]
        return list.__getitem__(self, index)

    def __setitem__(self, index: Any, record: Any) -> None:
        self[index[0]][index[1]] = record

    @property
    def shape(self) -> tuple[int, int]:
        return len(self), len(self[0])
