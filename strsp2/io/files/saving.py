"""Writing a file without losing the one that is there."""

from itertools import count
from pathlib import Path

from strsp2.io.files.sources import refuse


def save(path: Path, data: bytes) -> str | None:
    """Write `data`, making folders as needed. Returns a notice if another file was in the way.

    That file is first copied to the first free name of trains.old.csv, trains.old-2.csv and so on,
    unless one of those holds the same already.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        old = path.read_bytes() if path.is_file() else None
        if old == data:
            return None
        copy = None if old is None else _keep(path, old)
        path.write_bytes(data)
    except OSError as error:
        remedy = "Close it if it is open elsewhere, or choose another place."
        raise refuse(str(path), f"cannot be written ({error.strerror}). {remedy}") from error
    return f"{path} held something else, which is kept as {copy.name}." if copy else None


def _keep(path: Path, old: bytes) -> Path:
    numbers = count(2)
    copy = path.with_stem(f"{path.stem}.old")
    while not (copy.is_file() and copy.read_bytes() == old):
        try:
            with copy.open("xb") as stream:
                stream.write(old)
            break
        except FileExistsError:
            copy = path.with_stem(f"{path.stem}.old-{next(numbers)}")
    return copy
