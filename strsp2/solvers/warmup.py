"""Compiling the engines' kernels, or loading them from disk, ahead of their first use.

Each function is about the engines that it is given, or about all if it is given none.
"""

import atexit
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from strsp2.solvers.clock import POLL_SECONDS
from strsp2.solvers.compiler import caches_of
from strsp2.solvers.engine import Engine
from strsp2.solvers.line.engine import LineEngine
from strsp2.solvers.section.engine import SectionEngine

ENGINES: tuple[type[Engine], ...] = (SectionEngine, LineEngine)

_locks = {engine: threading.Lock() for engine in ENGINES}
_loaded: set[type[Engine]] = set()
_leaving = threading.Event()


def is_loaded(*engines: type[Engine]) -> bool:
    return _loaded.issuperset(engines or ENGINES)


def is_cached(*engines: type[Engine]) -> bool:
    """Whether `load` will take a moment, rather than the time that compiling takes."""
    waiting = (engine for engine in engines or ENGINES if engine not in _loaded)
    return all(each.is_filled for engine in waiting for each in caches_of(engine.name))


def load(*engines: type[Engine]) -> None:
    """Make the kernels ready in this process."""
    for engine in engines or ENGINES:
        with _locks[engine]:
            if engine not in _loaded:
                engine.rehearse()
                _loaded.add(engine)


def wait(engine: type[Engine], should_stop: Callable[[], bool] | None) -> bool:
    """Load the kernels, unless `should_stop` says to give up first. Return whether they are."""
    if should_stop is not None and not is_loaded(engine):
        loader = _loader(engine)
        while loader.is_alive():
            if should_stop():
                return False
            loader.join(POLL_SECONDS)
    load(engine)
    return True


def load_in_background() -> list[threading.Thread]:
    """Start `load`, once. Other processes do the compiling, so this one keeps its speed."""
    return [_loader(engine) for engine in ENGINES]


def load_politely(name: str) -> None:
    """What another process runs. Drawing pages matters more."""
    if hasattr(os, "nice"):
        os.nice(19)
    load(*(engine for engine in ENGINES if engine.name == name))


@cache
def _loader(engine: type[Engine]) -> threading.Thread:
    loader = threading.Thread(target=_compile_elsewhere_and_load, args=(engine,), daemon=True)
    loader.start()
    return loader


def _compile_elsewhere_and_load(engine: type[Engine]) -> None:
    if all(each.folder for each in caches_of(engine.name)) and not is_cached(engine):
        code = f"from {__name__} import load_politely; load_politely({engine.name!r})"
        with _locks[engine], suppress(OSError):
            compiler = subprocess.Popen(
                [sys.executable, "-c", code],
                cwd=Path(__file__).parents[2],
                stderr=subprocess.DEVNULL,
            )
            atexit.register(_dismiss, compiler)
            compiler.wait()
    try:
        if threading.main_thread().is_alive() and not _leaving.is_set():
            load(engine)
    except RuntimeError:
        # Once the program has begun to exit, no kernel can be given a thread.
        if threading.main_thread().is_alive():
            raise


def _dismiss(compiler: subprocess.Popen[bytes]) -> None:
    _leaving.set()
    compiler.terminate()
