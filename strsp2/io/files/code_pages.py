"""Guessing the code page of text that is not UTF-8.

A table has only a few names to go by, which is too little for a detector alone. So each reading is
also held against what a language's words look like, and common code pages get a head start.
"""

import re
import unicodedata

import chardet

# What spreadsheets on Windows, DOS, Unix and old Macs write, each with how much speaks against it
# before the text is seen.
_RARITY = {
    "cp1252": 0.0,
    **dict.fromkeys(["cp1250", "cp1251", "cp932", "gb18030", "cp950"], 0.06),
    **dict.fromkeys(["cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"], 0.08),
    **dict.fromkeys(["cp949", "iso8859-2", "cp850", "cp852", "cp866", "mac-roman", "koi8-r"], 0.12),
    "euc_jp": 0.2,
}
CODE_PAGES = tuple(_RARITY)
_DETECTORS_NAMES = {"euc_jp": "euc_jis_2004", "cp950": "big5hkscs"}
_SAMPLE_BYTES = 10_000

_WORD = re.compile(r"[^\0-@\[-`{-~\u3000–—‘’«»€→・（）、־׳]+")
_KANA = re.compile("(?<=[ぁ-ー])[ぁ-ー]")
_GREEK = "\u0370"  # The first character after the Latin ones.
# The accented letters that go together in one language. The right code page keeps within one set.
_ALPHABETS = (
    *("äöüßé", "àâæçéèêëîïôœùûü", "áéíñóúü", "àáâãçéêíóôõú", "àèéìòù", "åäöé", "åæøé"),
    *("àçèéíïòóúü", "áæðéíóöúýþ", "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž"),
    *("áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıİöşüâ", "ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
)
# Where those languages do not put a letter. Hebrew has five that only end a word.
_MISPLACED = re.compile(
    r"^[Ðð]|ðk|[þÞ]$|[aeiouý]þ|ýð$|ý[^aeiou]*ý|ç[^aouãõiıeöüâéê\W](?!.*[ıiü])|[^aeiou]ï|õ$|yõ|ų."
    r"|[^bdfmnptvBDFMNPTV]ě|[ךםןףץ]."
)
_ITALIAN_ENDING = re.compile("^[A-Za-z]+[^aeiou][ìòù]$")
# Each East Asian standard has a first level with the characters in everyday use, kana among them.
# These are the standard's codec, and the first and last codes of that level's parts.
_JAPANESE = "euc_jp", [(0xA1B9, 0xA1BC), (0xA4A1, 0xA5F6), (0xB0A1, 0xCFD3)]
_EVERYDAY = {
    "cp932": _JAPANESE,
    "euc_jp": _JAPANESE,
    "gb18030": ("gb2312", [(0xB0A1, 0xD7F9)]),
    "cp950": ("big5", [(0xA440, 0xC67E)]),
    "cp949": ("euc_kr", [(0xB0A1, 0xC8FE)]),
}


def guess_code_page(data: bytes) -> tuple[str, str]:
    """A code page that decodes all of `data`, and some words in it to show how they came out."""
    # Only the fields with unusual bytes say anything; the times between them hide the language.
    fields = list(dict.fromkeys(f for f in re.split(rb'[,;\t\r\n"]', data) if not f.isascii()))
    sample = b" ".join(fields)[:_SAMPLE_BYTES]
    trust = _detectors_trust(sample)
    doubts = {
        name: rarity + _strangeness(sample, name) - trust.get(name, 0)
        for name, rarity in _RARITY.items()
    }
    best = next(name for name in sorted(doubts, key=doubts.__getitem__) if _decodes(data, name))
    words = (field.decode(best, "replace").strip()[:40] for field in fields[:3])
    return best, ", ".join(f'"{word}"' for word in words)


def _detectors_trust(sample: bytes) -> dict[str, float]:
    """Its confidence is tiny for a few words, so the rank that it gives counts as well."""
    ours = {_DETECTORS_NAMES.get(name, name): name for name in CODE_PAGES}
    found = chardet.detect_all(
        sample, ignore_threshold=True, compat_names=False, include_encodings=ours
    )
    trust = {ours.get(each["encoding"] or "", ""): each["confidence"] for each in found}
    top = max(trust.values()) or 1
    return {name: 1.5 * confidence + 0.1 * confidence / top for name, confidence in trust.items()}


def _decodes(data: bytes, name: str) -> bool:
    try:
        data.decode(name)
    except UnicodeDecodeError:
        return False
    return True


def _strangeness(sample: bytes, name: str) -> float:
    """The share of the unusual characters that no single language would have where they stand."""
    found = (word.strip("“”„") for word in _WORD.findall(sample.decode(name, "ignore")))
    words = [word for word in found if not word.isascii()]
    unusual = sum(not letter.isascii() for word in words for letter in word)
    if name in _EVERYDAY:
        fitting = sum(_everyday(word, name) for word in words)
    else:
        sound = [word for word in words if _has_sound_case(word) and not _MISPLACED.search(word)]
        fitting = max(_accented(sound), _of_other_scripts(sound))
    return 1 - fitting / unusual if unusual else 0


def _accented(words: list[str]) -> float:
    """Count the accented letters of the best alphabet, and a third of the others.

    They must stand among plain letters. Italian endings count extra, as they also read as Czech.
    """
    latin = (
        word for word in words if len(word) < 3 or 4 * sum(map(str.isascii, word)) >= len(word)
    )
    letters = [c for word in latin for c in word if c.isalpha() and "À" <= c < _GREEK]
    best = max(sum(c in each or c.lower() in each for c in letters) for each in _ALPHABETS)
    italian = sum(bool(_ITALIAN_ENDING.match(word)) for word in words)
    return best + (len(letters) - best) / 3 + italian / 5


def _of_other_scripts(words: list[str]) -> float:
    """Count the letters of whole words in such a script. Names with no capital count for less."""
    whole = (w for w in words if all(c >= _GREEK and unicodedata.category(c)[0] in "LM" for c in w))
    letters = "".join(word for word in whole if len(word) > 1)
    return len(letters) * (0.85 if letters.islower() else 1)


def _everyday(word: str, name: str) -> float:
    """Count its everyday characters, and half of those of the second level.

    Korean hardly uses that level, and a run of kana seldom arises by chance. A character that
    clings to small Latin letters is likely to be a misread accent.
    """
    if re.search("[a-z][^ -~]|[^ -~][a-z]", word):
        return 0
    codec, parts = _EVERYDAY[name]
    encoded = (letter.encode(codec, "ignore") for letter in word)
    codes = [int.from_bytes(each) for each in encoded if len(each) == 2]
    first_level = sum(first <= code <= last for code in codes for first, last in parts)
    second_level = 0 if name == "cp949" else sum(code > parts[-1][1] for code in codes)
    return first_level + second_level / 2 + len(_KANA.findall(word)) / 5


def _has_sound_case(word: str) -> bool:
    later = (letter for letter in word[1:] if not letter.isascii())
    return word.replace("ß", "").isupper() or not any(map(str.isupper, later))
