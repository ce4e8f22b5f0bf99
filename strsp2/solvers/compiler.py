"""How kernels are compiled, where the machine code is kept, and how to run them without it."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numba
import platformdirs
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import is_jitted, overload

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing: Python hands them every array. That lets Numba's reference counting be
# switched off, which otherwise costs an atomic operation per array for each call of a helper.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    folder, before = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = before


def inlined(function: F) -> F:
    """Compile a function that only kernels call."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


@cache
def interpreted(compiled: Any) -> Callable[..., Any]:
    """The same kernel as plain Python, with its helpers too: slow, but ready at once."""
    source = getattr(compiled, "py_func", compiled)
    scope = dict(source.__globals__)
    for name in source.__code__.co_names:
        if is_jitted(scope.get(name)):
            scope[name] = interpreted(scope[name])
    return FunctionType(source.__code__, scope)


@cache
def cache_folder() -> Path | None:
    """A writable folder for this version of the kernels, or None if there is none.

    Numba notices a change only in the file that holds a kernel, not in its helpers' files, so the
    folder is named after all the solvers' source. It lies outside the install, which may be
    read-only.
    """
    here = Path(__file__).parent
    digest = hashlib.sha256(f"{here} {numba.__version__}".encode())
    for path in sorted(here.rglob("*.py")):
        digest.update(path.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("strsp2")
    folder = Path(root) / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def lowest_bit(word: Any) -> int:
    """The position of the lowest set bit of a word that is not 0."""
    return (int(word) & -int(word)).bit_length() - 1


@overload(lowest_bit)
def _compile_lowest_bit(word: Any) -> Callable[[Any], int]:
    def one_instruction(word: Any) -> int:
        return numba.int64(trailing_zeros(word))

    return one_instruction
