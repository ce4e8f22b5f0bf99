"""Kernels: functions that run as machine code once that is there, and as plain Python until then.

With `NUMBA_DISABLE_JIT=1` they always run as plain Python, which is the way to debug them.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload

from strsp2.solvers.cache import KernelCache
from strsp2.solvers.interpreter import for_python, interpreted
from strsp2.solvers.pipeline import HelperCompiler, KernelCompiler

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing: Python hands them every array. That lets Numba's reference counting be
# switched off, which otherwise costs an atomic operation per array for each call of a helper.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_HELPER_OPTIONS = {"no_cpython_wrapper": True, "pipeline_class": HelperCompiler, **_OPTIONS}
_kernels: list["Kernel"] = []


class Kernel:
    """A call never waits for the compiler. Only `compile` does."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.py_func = function
        self.compiled = numba.njit(nogil=True, pipeline_class=KernelCompiler, **_OPTIONS)(function)
        self.cache = self.compiled._cache = KernelCache(self.compiled)
        self._signature: tuple[Any, ...] | None = None

    @property
    def is_compiled(self) -> bool:
        """Whether the machine code is in this process, or only has to be read from disk."""
        if numba.config.DISABLE_JIT:
            return False
        return bool(self.compiled.overloads) or self.cache.is_filled

    def __call__(self, *arguments: Any) -> Any:
        if self.is_compiled:
            return self.compiled(*arguments)
        if self._signature is None:
            self._signature = tuple(map(numba.typeof, arguments))
        return interpreted(self.py_func)(*map(for_python, arguments))

    def compile(self) -> None:
        """For the kinds of argument that it has been called with."""
        if self._signature is not None and not numba.config.DISABLE_JIT:
            with self.cache.locked():
                self.compiled.compile(self._signature)


def is_compiled(function: Any) -> bool:
    """Whether a kernel runs as machine code."""
    return function.is_compiled


def kernels_of(engine: str) -> list[Kernel]:
    """Those in the folder of this name."""
    return [each for each in _kernels if f".{engine}." in each.py_func.__module__]


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    _kernels.append(Kernel(function))
    return cast(F, _kernels[-1])


def inlined(function: F) -> F:
    """Compile a function that only kernels call, into each of them."""
    return numba.njit(forceinline=True, **_HELPER_OPTIONS)(function)


def helper(function: F) -> F:
    """The same for a function that is long or seldom called, and so is not worth inlining."""
    return numba.njit(**_HELPER_OPTIONS)(function)


def view(function: F) -> F:
    """The same for a function that returns part of an array, which takes inlining its source."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def lowest_bit(word: Any) -> int:
    """The position of the lowest set bit of a word that is not 0."""
    return (int(word) & -int(word)).bit_length() - 1


@overload(lowest_bit)
def _compile_lowest_bit(word: Any) -> Callable[[Any], int]:
    def one_instruction(word: Any) -> int:
        return numba.int64(trailing_zeros(word))

    return one_instruction
