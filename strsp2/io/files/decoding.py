"""From bytes to text."""

import codecs
import re
from typing import NamedTuple

import charset_normalizer

from strsp2.io.files.sources import Upload, refuse

# What spreadsheets on Windows, DOS and old Macs write, commonest first.
CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp1255", "cp1256"),
    *("cp932", "gb18030", "cp949", "cp950", "iso8859_2", "mac_roman", "cp850", "cp852", "cp866"),
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 100_000
# The accented letters that go together in one language. The right code page keeps within one set.
_ALPHABETS = (
    *("äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúü", "àáâãçéêíóôõú", "àèéìòù", "åäöé", "åæøé"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    *("çğıi̇öşüâ", "ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
)
_WORD = re.compile(r"[^\s\d!-@\[-`{-~–—‘’“”„«»°€]+")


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


def guess_code_page(data: bytes) -> tuple[str, str]:
    sample = data[:_SAMPLE_BYTES]
    # Only the fields with unusual bytes say anything; the times between them hide the language.
    fields = dict.fromkeys(f for f in re.split(rb'[,;\t\r\n"]', sample) if not f.isascii())
    matches = charset_normalizer.from_bytes(
        b" ".join(fields), cp_isolation=list(CODE_PAGES), threshold=1.0, enable_fallback=False
    )
    # A few names are too little for the detector alone, so its opinion is one of three.
    scores = {
        name: match.chaos + _strangeness(str(match)) + 0.01 * CODE_PAGES.index(name)
        for match in matches
        for name in match.could_be_from_charset
        if name in CODE_PAGES
    }
    for encoding in [*sorted(scores, key=scores.__getitem__), "cp850"]:
        try:
            data.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    return encoding, ", ".join(f'"{f.decode(encoding, "replace")[:40]}"' for f in list(fields)[:3])


def _strangeness(text: str) -> float:
    """The share of the unusual characters that no single language would have where they stand."""
    words = [word for word in _WORD.findall(text.lower()[:5000]) if not word.isascii()]
    unusual = [letter for word in words for letter in word if not letter.isascii()]
    latin = max(sum(letter in alphabet for letter in unusual) for alphabet in _ALPHABETS)
    # Whole words of another script are fine. Half-width kana are a sign of misread Chinese.
    others = sum(len(w) for w in words if w.isalpha() and all("Ͱ" <= c < "\uff61" for c in w))
    return 1 - max(latin, others) / max(1, len(unusual))
