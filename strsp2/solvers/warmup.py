"""Compiling the kernels, or loading them from disk, ahead of their first use."""

import atexit
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from strsp2.railway.line import Line, Segment
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.train import Train
from strsp2.solvers.clock import POLL_SECONDS, Clock
from strsp2.solvers.compiler import cache_folder
from strsp2.solvers.section.engine import SectionEngine

_lock = threading.Lock()
_loaded = threading.Event()


def is_loaded() -> bool:
    return _loaded.is_set()


def is_cached() -> bool:
    """Whether `load` will take a moment, rather than the time that compiling takes."""
    folder = cache_folder()
    return is_loaded() or (folder is not None and (folder / "complete").exists())


def load() -> None:
    """Make every kernel ready in this process, by solving two trains under each objective."""
    with _lock:
        if is_loaded():
            return
        trains = [Train(str(way), way, way, due=way + 5, weight=way) for way in DIRECTIONS]
        for objective in OBJECTIVES.values():
            list(SectionEngine(Problem(Line([Segment(2)]), trains), objective).improve(Clock()))
        if folder := cache_folder():
            with suppress(OSError):
                (folder / "complete").touch()
        _loaded.set()


def wait(should_stop: Callable[[], bool] | None) -> bool:
    """Load the kernels, unless `should_stop` says to give up first. Return whether they are."""
    if should_stop is not None and not is_loaded():
        loader = load_in_background()
        while loader.is_alive():
            if should_stop():
                return False
            loader.join(POLL_SECONDS)
    load()
    return True


@cache
def load_in_background() -> threading.Thread:
    """Start `load`, once. Another process does the compiling, so this one keeps its speed."""
    loader = threading.Thread(target=_compile_elsewhere_and_load, daemon=True)
    loader.start()
    return loader


def load_politely() -> None:
    """What the other process runs. Drawing pages matters more."""
    if hasattr(os, "nice"):
        os.nice(19)
    load()


def _compile_elsewhere_and_load() -> None:
    if cache_folder() and not is_cached():
        command = [sys.executable, "-c", f"from {__name__} import load_politely; load_politely()"]
        with _lock, suppress(OSError):
            compiler = subprocess.Popen(
                command, cwd=Path(__file__).parents[2], stderr=subprocess.DEVNULL
            )
            atexit.register(compiler.terminate)
            if compiler.wait() < 0:  # a signal ended it, as when the program is being stopped
                return
    try:
        load()
    except RuntimeError:
        # Once the program has begun to exit, no kernel can be given a thread.
        if threading.main_thread().is_alive():
            raise
