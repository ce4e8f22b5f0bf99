"""Drafts on disk, each under a random id, so that work survives a reload or a restart."""

import hashlib
import json
import os
import re
import secrets
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import platformdirs
from filelock import FileLock

from strsp2.base.limits import DAY

KEPT_DAYS = 90

_DRAFT, _UPLOAD = ".json", ".upload"
_UPLOAD_DAYS = 7
_ID = re.compile(r"[0-9a-f]{32}")
_REVISION = re.compile(rb'{"revision": "([0-9a-f]{32})"')
_LOCK_SECONDS, _IN_USE_SECONDS = 20, 1

T = TypeVar("T")


class Overtaken(Exception):
    """The draft on disk is no longer the one that this save follows."""


def folder() -> Path:
    """Raises OSError if there is no safe place for it."""
    return Path(os.environ.get("STRSP2_DATA_DIR") or _usual_place()) / "drafts"


def new_id() -> str:
    return secrets.token_hex(16)


def is_id(text: object) -> bool:
    return isinstance(text, str) and _ID.fullmatch(text) is not None


def load(draft_id: str) -> tuple[dict[str, Any], str]:
    """The content and its revision. Raises OSError or ValueError if there is no such thing."""
    saved = peek(draft_id)
    with suppress(OSError):
        _path(draft_id).touch()  # A draft that is still being opened is not old.
    return saved, saved["revision"]


def peek(draft_id: str) -> dict[str, Any]:
    """As `load`, but it does not count as opening the draft."""
    saved = json.loads(_patiently(_path(draft_id).read_bytes))
    if not isinstance(saved, dict) or "revision" not in saved:
        raise ValueError("it is damaged")
    return saved


def revision_of(draft_id: str) -> str:
    """Raises OSError or ValueError. A revision is written first, so a large draft is not read."""

    def beginning() -> bytes:
        with _path(draft_id).open("rb") as stream:
            return stream.read(64)

    found = _REVISION.match(_patiently(beginning))
    return found[1].decode() if found else peek(draft_id)["revision"]


def save(draft_id: str, content: dict[str, Any], follows: str | None, is_edit: bool = True) -> str:
    """Replace revision `follows` in one step; return the new one. Raises OSError or Overtaken.

    What is no edit keeps the revision, so that no other tab is overtaken by it.
    """
    path, revision = _path(draft_id), new_id() if is_edit or follows is None else follows
    data = json.dumps({"revision": None} | content | {"revision": revision}).encode()
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    with FileLock(path.parent.with_suffix(".lock"), _LOCK_SECONDS):
        if _revision_on_disk(draft_id, follows) != follows:
            raise Overtaken
        _write(path, data)
    return revision


def keep_file(data: bytes) -> str:
    """Store an upload beside the drafts, and return its id. Raises OSError."""
    file_id = hashlib.sha256(data).hexdigest()[:32]
    path = _path(file_id, _UPLOAD)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        _write(path, data)
    path.touch()
    return file_id


def kept_file(file_id: str) -> bytes:
    """Raises OSError or ValueError if there is no such thing."""
    return _patiently(_path(file_id, _UPLOAD).read_bytes)


def clean_up() -> None:
    """Delete what nobody has used for long, and what a crash left behind."""
    with suppress(OSError):
        for path in folder().iterdir():
            ours = path.suffix == ".tmp" or (path.suffix in (_DRAFT, _UPLOAD) and is_id(path.stem))
            days = _UPLOAD_DAYS if path.suffix == _UPLOAD else KEPT_DAYS
            if ours and path.stat().st_mtime < time.time() - days * DAY:
                path.unlink()


def _write(path: Path, data: bytes) -> None:
    """In one step, so that a crash leaves either the old content or the new."""
    handle, temporary = tempfile.mkstemp(dir=path.parent, suffix=".tmp")
    try:
        with os.fdopen(handle, "wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(handle)
        _patiently(lambda: Path(temporary).replace(path))
    finally:
        Path(temporary).unlink(missing_ok=True)


def _usual_place() -> Path:
    """The user's data folder; with no home, a private folder among the temporary files."""
    with suppress(RuntimeError, KeyError, OSError):
        usual = Path(platformdirs.user_data_dir("strsp2"))
        if usual.is_absolute():
            return usual
    user = os.getuid() if hasattr(os, "getuid") else None
    place = Path(tempfile.gettempdir(), "strsp2" if user is None else f"strsp2-{user}")
    place.mkdir(mode=0o700, exist_ok=True)
    if user is not None and (place.lstat().st_uid != user or place.lstat().st_mode & 0o077):
        raise OSError(f"there is no home folder, and {place} is not private; set STRSP2_DATA_DIR")
    return place


def _patiently(step: Callable[[], T]) -> T:
    """Windows refuses to replace a file while it is read, and to read it while it is replaced."""
    until = time.monotonic() + _IN_USE_SECONDS
    while time.monotonic() < until:
        with suppress(PermissionError):
            return step()
        time.sleep(0.02)
    return step()


def _revision_on_disk(draft_id: str, if_missing: str | None) -> str | None:
    try:
        return revision_of(draft_id)
    except FileNotFoundError:
        return if_missing
    except ValueError:
        return "unreadable"


def _path(draft_id: str, suffix: str = _DRAFT) -> Path:
    if not is_id(draft_id):
        raise ValueError("that is not the id of a draft")
    return folder() / f"{draft_id}{suffix}"
