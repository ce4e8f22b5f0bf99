"""How kernels are compiled, and how to run them without that."""

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, TypeVar

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import is_jitted

from strsp2.solvers.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing: Python hands them every array. That lets Numba's reference counting be
# switched off, which otherwise costs an atomic operation per array for each call of a helper.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_KERNELS: list[Any] = []


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache = KernelCache(compiled)
    compile_or_load = compiled.compile

    def compile_once(signature: Any) -> Any:
        with compiled._cache.locked():
            return compile_or_load(signature)

    compiled.compile = compile_once
    _KERNELS.append(compiled)
    return compiled


def caches_of(engine: str) -> list[KernelCache]:
    """Those of the kernels in an engine's folder."""
    return [each._cache for each in _KERNELS if each.__module__.split(".")[2] == engine]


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
    scope = source.__globals__ | {"trailing_zeros": _trailing_zeros}
    for name in source.__code__.co_names:
        if is_jitted(scope.get(name)):
            scope[name] = interpreted(scope[name])
    return FunctionType(source.__code__, scope)


def _trailing_zeros(word: Any) -> int:
    return (int(word) & -int(word)).bit_length() - 1


@inlined
def lowest_bit(word: Any) -> Any:
    """The position of the lowest set bit of a word that is not 0."""
    return np.int64(trailing_zeros(word))
