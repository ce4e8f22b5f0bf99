"""What a heading says its row or column holds. Most layouts are found without these words."""

import re
from functools import lru_cache

from strsp2.io.cells.field import plain
from strsp2.io.cells.headers import read_header
from strsp2.io.cells.layouts import CALLS, LINE, TRAINS

_WORDS = {
    "type": "type typ tipo category categorie kategorie kategoria gattung zuggattung zugart rodzaj "
    "druh soort class kind тип категория 種別 列車種別 种类 类型 종별",
    "set": "set unit trainset diagram stock vehicle vehicles rake consist umlauf fahrzeug garnitur "
    "loco locomotive engine lok tfz triebfahrzeug turnus oběh souprava "
    "obieg skład roulement rame состав 運用 編成 交路 车底",
    "time": "time times zeit uhrzeit heure horaire hora ora orario godzina czas tid tijd "
    "время 時刻",
    "tracks": "tracks gleise voies tory spår",
    "arrival": "arr arrival arrive arrives an ank ankunft arrivée llegada arrivo przyjazd "
    "příj приб 着 到",
    "departure": "dep departure depart departs ab abf abfahrt avg départ salida partenza "
    "odjazd odj отпр 発 開 开",
}
_MEANINGS = {plain(word): meaning for meaning, words in _WORDS.items() for word in words.split()}
_KILOMETRES = ("km", "км", "キロ", "公里", "kilom", "килом")
TIME_HEADINGS = ("arrival", "departure", "time")
# A longer text is a title or a note.
_LONGEST_HEADING = 40


@lru_cache(maxsize=4096)
def meaning(heading: str) -> str:
    """A field of a table of calls, one of `_WORDS`, "km", or ""."""
    if not 0 < len(heading) <= _LONGEST_HEADING:
        return ""
    if any(unit in heading.casefold() for unit in _KILOMETRES):
        return "km"
    header = read_header(heading, CALLS)
    if header.field and header.sure:
        return header.field
    if read_header(heading, LINE).field == "station_tracks":
        return "tracks"
    words = (plain(word) for word in reversed(re.split(r"[\s_/().-]+", heading)))
    found = next((_MEANINGS[word] for word in words if word in _MEANINGS), "")
    return found or ("station" if header.field == "station" else "")


def may_name_trains(heading: str) -> bool:
    return read_header(heading, TRAINS).field == "train"
