"""Where the machine code is kept. Nothing that goes wrong here may stop a solve."""

import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
import numpy
import platformdirs
from llvmlite import binding
from numba.core.caching import FunctionCache, NullCache

from strsp2.base.limits import DAY

_SOLVERS = Path(__file__).parent
# Another install's folder is removed once it has not been used for this long.
_KEPT_DAYS = 30


class KernelCache(NullCache):
    """Numba's cache for one kernel, opened at its first use, and made to forgive a bad disk."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._files.load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self._files.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            self._files.save_overload(signature, compiled)

    @cached_property
    def _files(self) -> Any:
        """Numba holds its compiler's lock here, so its setting can be borrowed safely."""
        folder, before = (
            cache_folder(self.function.__module__.split(".")[2]),
            numba.config.CACHE_DIR,
        )
        numba.config.CACHE_DIR = str(folder)
        try:
            return FunctionCache(self.function) if folder else NullCache()
        except (OSError, RuntimeError):
            return NullCache()
        finally:
            numba.config.CACHE_DIR = before


@cache
def cache_folder(engine: str) -> Path | None:
    """A writable folder for this version of an engine's kernels, or None if there is none.

    Numba notices a change only in the file that holds a kernel, so the folder is named after all
    that the kernels depend on. It lies outside the install, which may be read-only.
    """
    processor = binding.get_host_cpu_name(), binding.get_process_triple(), _features()
    install = f"kernels-{engine}-{_digest(repr((_SOLVERS, sys.prefix, processor)).encode())}"
    try:
        root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("strsp2"))
        if root.parts[:1] == ("~",):
            return None  # There is no home folder.
        folder = root / f"{install}-{_version(engine)}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        os.utime(folder)
    except (OSError, RuntimeError, KeyError):
        return None
    _remove_stale(folder, install)
    return folder


def _version(engine: str) -> str:
    shared = [*_SOLVERS.glob("*.py"), _SOLVERS.parent / "base" / "limits.py"]
    sources = sorted([*shared, *(_SOLVERS / engine).rglob("*.py")])
    tools = f"{sys.version} {numba.__version__} {numpy.__version__}"
    return _digest(b"".join([tools.encode(), *map(Path.read_bytes, sources)]))


def _features() -> str:
    try:
        return binding.get_host_cpu_features().flatten()
    except RuntimeError:
        return ""


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:10]


def _remove_stale(current: Path, install: str) -> None:
    for other in current.parent.glob("kernels-*"):
        with suppress(OSError):
            unused = time.time() - other.stat().st_mtime > _KEPT_DAYS * DAY
            if other != current and (unused or other.name.startswith(install)):
                shutil.rmtree(other)
