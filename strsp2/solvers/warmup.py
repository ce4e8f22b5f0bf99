"""Compiling the engines' kernels, now or in the background.

Each function is about the engines that it is given, or about all if it is given none.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import ClassVar, Protocol

import numba

from strsp2.solvers.cache import KernelCache
from strsp2.solvers.compiler import kernels_of
from strsp2.solvers.line.engine import LineEngine
from strsp2.solvers.pattern.engine import PatternEngine
from strsp2.solvers.section.engine import SectionEngine


class HasKernels(Protocol):
    name: ClassVar[str]  # of its folder

    @staticmethod
    def rehearse() -> None:
        """Call every kernel, which tells the compiler the kinds of its arguments."""


ENGINES: tuple[type[HasKernels], ...] = (SectionEngine, LineEngine, PatternEngine)

# The lock that an engine's compiler holds while it runs, in the folder of its first kernel.
_COMPILER = "compiler"

_loaded: set[type[HasKernels]] = set()
_compilers: list[subprocess.Popen[bytes]] = []
_starting = threading.Lock()


def is_compiled(*engines: type[HasKernels]) -> bool:
    """If not, their kernels run as plain Python."""
    return all(k.is_compiled for engine in engines or ENGINES for k in kernels_of(engine.name))


def is_compiling(engine: type[HasKernels]) -> bool:
    """Have its kernels compiled in the background if need be. Return whether that is under way."""
    if is_compiled(engine) or numba.config.DISABLE_JIT:
        return False
    with _starting:
        return _compiler(engine).is_alive()


def load(*engines: type[HasKernels]) -> None:
    """Read the kernels from disk, or compile them in this process."""
    for engine in engines or ENGINES:
        if engine not in _loaded:
            engine.rehearse()
            for kernel in kernels_of(engine.name):
                kernel.compile()
            _loaded.add(engine)


def load_in_background() -> None:
    """Read from disk the kernels that are there, and start compiling the others."""
    for engine in ENGINES:
        if not is_compiling(engine):
            load(engine)


def stop_compiling() -> None:
    """Otherwise the compilers outlive this process, so that the next one finds their work."""
    for compiler in _compilers:
        compiler.terminate()


@cache
def _compiler(engine: type[HasKernels]) -> threading.Thread:
    """A thread that lasts until the kernels are compiled, or that has failed.

    Another process does the work, so that this one keeps its speed. That takes a cache on disk.
    If an earlier command has started one, that is waited for, as each takes 200 MB.
    """
    caches = [kernel.cache for kernel in kernels_of(engine.name)]
    thread = threading.Thread(target=load, args=(engine,), daemon=True)
    if caches[0].is_locked(_COMPILER):
        thread = threading.Thread(target=_wait_for_lock, args=(caches[0],), daemon=True)
    elif all(cache.folder for cache in caches):
        with suppress(OSError):
            compiler = subprocess.Popen(
                [sys.executable, "-m", "strsp2.solvers.warmup", engine.name],
                cwd=Path(__file__).parents[2],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                # Not a session of its own, in which Linux would take no account of its niceness.
                process_group=0,  # It outlives a Ctrl-C.
            )
            _compilers.append(compiler)
            thread = threading.Thread(target=compiler.wait, daemon=True)
    thread.start()
    return thread


def _wait_for_lock(cache: KernelCache) -> None:
    with cache.locked(_COMPILER):
        pass


def _main(names: list[str]) -> None:
    """Compile the engines named, or else all of them side by side."""
    if not names:
        for thread in [_compiler(engine) for engine in ENGINES if not is_compiled(engine)]:
            thread.join()
        return
    if hasattr(os, "nice"):
        os.nice(19)  # Solving and drawing pages matter more.
    for engine in (engine for engine in ENGINES if engine.name in names):
        with kernels_of(engine.name)[0].cache.locked(_COMPILER):
            load(engine)


if __name__ == "__main__":
    _main(sys.argv[1:])
