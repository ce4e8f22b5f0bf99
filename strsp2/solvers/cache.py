"""Where the machine code is kept. Nothing that goes wrong here may stop a solve.

A kernel's folder is named after all that its machine code depends on, and nothing else. So every
install of the same kernel shares it, and an edit elsewhere in the package leaves it valid.
"""

import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs
from filelock import FileLock
from llvmlite import binding
from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
from numba.extending import is_jitted

from strsp2.base.limits import DAY

_KEPT_DAYS = 30  # A folder is removed once no install has used it for this long.
_LOCK_SECONDS = 600  # A compiler that takes longer is taken to be stuck.


class KernelCache(NullCache):
    """Numba's cache for one kernel, opened at its first use, and made to forgive a bad disk."""

    def __init__(self, compiled: Any) -> None:
        self.compiled = compiled

    @cached_property
    def folder(self) -> Path | None:
        """None if it cannot be written. It lies outside the install, which may be read-only."""
        name = f"kernels-{self.compiled.__name__.strip('_')}-{fingerprint(self.compiled)}"
        try:
            root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("strsp2"))
            if root.parts[:1] == ("~",):
                return None  # There is no home folder.
            folder = root / name
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            os.utime(folder)
        except (OSError, RuntimeError, KeyError):
            return None
        return folder

    @property
    def is_filled(self) -> bool:
        return self.folder is not None and any(self.folder.glob("*.nbc"))

    @contextmanager
    def locked(self, name: str = "lock") -> Iterator[None]:
        """Wait for any other process that has this lock, and make the next one wait."""
        with ExitStack() as held:
            if self.folder:
                with suppress(OSError, NotImplementedError):
                    held.enter_context(FileLock(self.folder / name, _LOCK_SECONDS))
            yield

    def is_locked(self, name: str) -> bool:
        if self.folder:
            try:
                with FileLock(self.folder / name, timeout=0):
                    return False
            except (OSError, NotImplementedError) as error:
                return isinstance(error, TimeoutError)
        return False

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
        if self.folder:
            _remove_unused(self.folder.parent)

    @cached_property
    def _files(self) -> Any:
        return _files_in(self.folder, self.compiled.py_func) if self.folder else NullCache()


def fingerprint(compiled: Any) -> str:
    """A digest of a kernel's code, all that it calls and reads, the tools and the processor."""
    tools = sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK
    processor = binding.get_host_cpu_name(), binding.get_process_triple(), _features()
    content = repr((tools, processor, list(_describe(compiled, set()))))
    return hashlib.sha256(content.encode()).hexdigest()[:16]


def _describe(value: Any, seen: set[int]) -> Iterator[object]:
    """What the compiler makes use of in a value: no path, line number, comment or local name."""
    if isinstance(value, int | float | str | tuple | np.generic | np.dtype):
        yield value
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.tolist()
    elif id(value) in seen:
        yield value.__name__
    elif is_jitted(value):
        seen.add(id(value))
        function = value.py_func
        yield function.__module__, function.__name__, function.__defaults__
        yield sorted(value.targetoptions.items())
        yield from _describe_code(function.__code__, function, seen)
        for kind in function.__annotations__.values():
            yield from _describe(kind, seen)
    elif isinstance(value, type) and hasattr(value, "_fields"):
        seen.add(id(value))
        yield value.__module__, value.__name__, value._fields
        # The kinds of record in a named tuple's arrays are defined beside it.
        beside = vars(sys.modules[value.__module__]).values()
        yield [each for each in beside if isinstance(each, np.dtype)]
        for kind in value.__annotations__.values():
            yield from _describe(kind, seen)


def _describe_code(code: CodeType, function: Any, seen: set[int]) -> Iterator[object]:
    yield code.co_code, code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _describe_code(constant, function, seen)
        else:
            yield None if constant == function.__doc__ else constant
    named = [function.__globals__.get(name) for name in code.co_names]
    modules = [vars(each) for each in named if isinstance(each, ModuleType)]
    ours = [scope for scope in modules if scope["__name__"].startswith("strsp2.")]
    for value in named + [scope.get(name) for scope in ours for name in code.co_names]:
        yield from _describe(value, seen)


def _features() -> str:
    try:
        return binding.get_host_cpu_features().flatten()
    except RuntimeError:
        return ""


def _files_in(folder: Path, function: Callable[..., Any]) -> Any:
    """Numba's own locators go by the path, content and line of the source. This one does not."""

    class Locator:
        @classmethod
        def from_function(cls, *_: Any) -> "Locator":
            return cls()

        def get_cache_path(self) -> str:
            return str(folder)

        def ensure_cache_path(self) -> None:
            folder.mkdir(parents=True, exist_ok=True)

        def get_source_stamp(self) -> str:
            return ""

        get_disambiguator = get_source_stamp

    class Results(CompileResultCacheImpl):
        _locator_classes = (Locator,)

    class Files(FunctionCache):
        _impl_class = Results

    return Files(function)


def _remove_unused(root: Path) -> None:
    for folder in root.glob("kernels-*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _KEPT_DAYS * DAY:
                shutil.rmtree(folder)
