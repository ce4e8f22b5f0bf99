"""Loading a file's bytes within the limits on size, and saving them without losing any."""

import zipfile
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import IO

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError

TABLE_KINDS = "CSV, XLSX or ODS"
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".ods", ".fods")


@dataclass(frozen=True)
class Upload:
    """A file that is already in memory."""

    name: str
    data: bytes


File = str | Path | Upload


def refuse(file: str, message: str) -> InputError:
    """The error for a file that cannot be read at all."""
    return InputError(Fault(message, file))


def load(file: File, most_bytes: int = limits.MAX_TABLE_BYTES) -> Upload:
    if not isinstance(file, File):
        raise InputError(f"Expected the path of a file, but got {type(file).__name__}.")
    if not isinstance(file, Upload):
        try:
            with Path(file).open("rb") as stream:
                file = Upload(Path(file).name, stream.read(most_bytes + 1))
        except (OSError, ValueError) as error:
            why = getattr(error, "strerror", None) or error
            raise refuse(str(file), f"cannot be opened ({why}). Check the path.") from error
    if len(file.data) > most_bytes:
        raise refuse(
            file.name,
            f"is over the limit of {_size(most_bytes)}. Remove what is not needed.",
        )
    return file


def open_zip(name: str, stream: IO[bytes], most_unpacked: int) -> zipfile.ZipFile:
    """`zipfile` never unpacks more than an entry declares, so the declared sizes can be trusted."""
    try:
        archive = zipfile.ZipFile(stream)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        raise refuse(name, "is damaged or not a zip file. Save or download it again.") from error
    if sum(entry.file_size for entry in archive.infolist()) > most_unpacked:
        raise refuse(
            name,
            f"unpacks to more than the limit of {_size(most_unpacked)}. Remove what is not needed.",
        )
    return archive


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


def _size(size: int) -> str:
    megabytes = size // limits.MEGABYTE
    return f"{megabytes // 1000} GB" if megabytes >= 1000 else f"{megabytes} MB"
