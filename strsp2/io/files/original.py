"""An editor's file that a day was imported from, kept so that the plan can go back into it."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from strsp2.io.files.sources import Upload


@dataclass(frozen=True)
class Original:
    """`day` is the service day that was taken, and the trains named in `left_out` were not."""

    file: Upload
    encoding: str | None = None
    day: str = ""
    left_out: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        choices = {"encoding": self.encoding, "day": self.day, "left_out": list(self.left_out)}
        return {"name": self.file.name, "data": self._packed, **choices}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "Original":
        """Raises ValueError, KeyError or TypeError if it is damaged."""
        try:
            file = Upload(saved["name"], zlib.decompress(b64decode(saved["data"])))
        except zlib.error as error:
            raise ValueError("the imported file in it is damaged") from error
        return cls(file, saved["encoding"], saved["day"], tuple(saved["left_out"]))

    @cached_property
    def _packed(self) -> str:
        """Kept, as a draft is saved after every edit."""
        return b64encode(zlib.compress(self.file.data)).decode()
