"""From bytes to text."""

import codecs
from typing import NamedTuple

from strsp2.io.files.code_pages import guess_code_page
from strsp2.io.files.sources import Upload, refuse

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Decoded(NamedTuple):
    """`notice` is set if the encoding had to be guessed."""

    text: str
    encoding: str
    notice: str | None = None


def decode(file: Upload, encoding: str | None = None) -> Decoded:
    """A byte-order mark settles it; else `encoding`; else UTF-8 if that fits; else a guess."""
    known = marked_encoding(file.data) or encoding or _unmarked_utf16(file.data)
    decoded = Decoded(_decode_as(file, known), known) if known else _guess(file)
    if "\0" in decoded.text.rstrip("\0"):
        raise refuse(file.name, "is not a text file. Save it as CSV or as an XLSX workbook.")
    return decoded


def marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _decode_as(file: Upload, encoding: str) -> str:
    try:
        return file.data.decode(encoding)
    except LookupError as error:
        remedy = "Use a name such as utf-8 or cp1252."
        raise refuse(file.name, f'there is no encoding "{encoding}". {remedy}') from error
    except UnicodeError as error:
        line = file.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refuse(
            file.name,
            f"line {line} is not valid {encoding}. Choose another encoding, or save it as UTF-8.",
        ) from error


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators leave every second byte 0."""
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) * 4 > len(data[:400]) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess(file: Upload) -> Decoded:
    """Any code page would garble text that is mostly UTF-8, so its faulty line is refused."""
    if is_mostly_utf8(file.data):
        return Decoded(_decode_as(file, "utf-8"), "utf-8")
    encoding, words = guess_code_page(file.data)
    notice = (
        f"The file is not UTF-8 and was read as {encoding}, which gives {words}. "
        "If that looks wrong, choose the encoding or save the file as UTF-8."
    )
    return Decoded(file.data.decode(encoding), encoding, notice)


def is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd") - data.count("\ufffd".encode())
    return not faults or len(text) - len(text.encode("ascii", "ignore")) > 3 * faults
