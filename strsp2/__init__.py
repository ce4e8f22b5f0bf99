"""Provably optimal timetables for single-track railways.

The names exported here, which `api.py` lists, keep working in every later release. Submodules may
change. They are imported at first use, so that the command can take a Ctrl-C while it starts.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from strsp2.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        api = import_module("strsp2.api")
        globals().update({each: getattr(api, each) for each in ["__all__", *api.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'strsp2' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
