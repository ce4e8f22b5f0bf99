"""How kernels are compiled, and how to run them without that."""

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, TypeVar

import numba
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import is_jitted, overload

from strsp2.solvers.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing: Python hands them every array. That lets Numba's reference counting be
# switched off, which otherwise costs an atomic operation per array for each call of a helper.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = KernelCache(function)
    return compiled


def inlined(function: F) -> F:
    """Compile a function that only kernels call, into each of them."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def helper(function: F) -> F:
    """The same for a function that is long or seldom called, and so is not worth inlining."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def view(function: F) -> F:
    """The same for a function that returns part of an array, which takes inlining its source."""
    return numba.njit(inline="always", **_OPTIONS)(function)


@cache
def interpreted(compiled: Any) -> Callable[..., Any]:
    """The same kernel as plain Python, with its helpers too: slow, but ready at once."""
    source = getattr(compiled, "py_func", compiled)
    scope = dict(source.__globals__)
    for name in source.__code__.co_names:
        if is_jitted(scope.get(name)):
            scope[name] = interpreted(scope[name])
    return FunctionType(source.__code__, scope)


def lowest_bit(word: Any) -> int:
    """The position of the lowest set bit of a word that is not 0."""
    return (int(word) & -int(word)).bit_length() - 1


@overload(lowest_bit)
def _compile_lowest_bit(word: Any) -> Callable[[Any], int]:
    def one_instruction(word: Any) -> int:
        return numba.int64(trailing_zeros(word))

    return one_instruction
