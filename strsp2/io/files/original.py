"""An editor's file that a day was imported from, kept so that the plan can go back into it."""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from strsp2.io.files.sources import Upload


@dataclass(frozen=True)
class Original:
    """`options` are those of its import, as JSON. They say which of its trains were taken."""

    file: Upload
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def to_json(self) -> dict[str, Any]:
        return {"name": self.file.name, "data": self._packed, "options": dict(self.options)}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any]) -> "Original":
        """Raises ValueError, KeyError or TypeError if it is damaged."""
        try:
            file = Upload(saved["name"], zlib.decompress(b64decode(saved["data"])))
        except zlib.error as error:
            raise ValueError("the imported file in it is damaged") from error
        return cls(file, dict(saved["options"]))

    @cached_property
    def _packed(self) -> str:
        """Kept, as a draft is saved after every edit."""
        return b64encode(zlib.compress(self.file.data)).decode()
