"""Invented files in the formats of OuDia, qETRC and jTrainGraph."""

import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strsp2 import InputError, import_timetable
from strsp2.base.times import format_time
from strsp2.io.editors import editor_of
from tests.support.files import file


def read(content, *ends):
    upload = file(content, "line")
    return editor_of(upload).read(upload, None, ends)


def imported(content, **options):
    return import_timetable(file(content, "line"), **options)


def links(content, **options):
    return {t.name: t.after for t in imported(content, **options).trains if t.after}


def notices(content, **options):
    return " ".join(imported(content, **options).notices)


def runs(listing):
    """As "1: A 06:00, B 06:04/06:05, C (06:08)". A pass is in brackets."""

    def words(call):
        times = (format_time(t) for t in (call.arrival, call.departure) if t is not None)
        text = "/".join(dict.fromkeys(times))
        return f"{call.station} ({text})" if call.stop == 0 else f"{call.station} {text}"

    return [f"{train.name}: {', '.join(map(words, train.calls))}" for train in listing.trains]


def block(name, *inside, **values):
    return "\r\n".join([f"{name}.", *(f"{k}={v}" for k, v in values.items()), *inside, "."])


def ressya(number, times, **more):
    return block("Ressya", Ressyabangou=number, EkiJikoku=times, **more)


def dia(name, down=(), up=()):
    return block("Dia", block("Kudari", *down), block("Nobori", *up), DiaName=name)


def oudia(stations, *dias, tracks=None, **values):
    def eki(name, count):
        return block("Eki", block("EkiTrack2Cont", *[block("EkiTrack2")] * count), Ekimei=name)

    types = [
        block("Ressyasyubetsu", Syubetsumei=name, DiagramSenColor=colour)
        for name, colour in (("各停", "00000000"), ("急行", "00CC8800"))
    ]
    points = map(eki, stations, tracks or [0] * len(stations))
    return "FileType=OuDiaSecond.1.10\r\n" + block("Rosen", *points, *types, *dias, **values)


OUDIA = oudia(
    "ABCD",
    dia(
        "Weekdays",
        [
            ressya("1", "1;600$0,1;604/60530,2;608,1;612/$1", Syubetsu=1, Operation3A="5/$0"),
            block("Ressya"),
            ressya("3", "1;2355,2,1;003,1;008/"),
            ressya("5", ",1;020,1;025/"),
        ],
        [ressya("2", "1;620$1,1;624,1;628/", Syubetsu=0, Operation0B="5/$")],
    ),
    tracks=[2, 2, 1, 2],
)


def test_oudia():
    listing = read(OUDIA)
    assert runs(listing) == [
        "1: A 06:00, B 06:04/06:05:30, C (06:08), D 06:12",
        "3: A 23:55, C 00:03 +1, D 00:08 +1",
        "5: B 00:20 +1, C 00:25 +1",
        "2: D 06:20, C 06:24, B 06:28",
    ]
    first, _, _, back = listing.trains
    assert (first.type, back.type, listing.colours) == ("急行", "各停", {"急行": "#0088cc"})
    assert links(OUDIA) == {"2": "1"}
    assert (listing.tracks, listing.days, listing.notices) == (
        {"A": 2, "B": 2, "C": 1, "D": 2},
        (),
        (),
    )


def test_oudia_in_its_own_code_page_with_a_stray_backslash():
    text = oudia(["表\\町", "谷\\\\川"], dia("", [ressya("", "1;330,1;340/")]), KitenJikoku=400)
    assert runs(read(text.encode("cp932"))) == [": 表町 03:30 +1, 谷\\川 03:40 +1"]


def test_oudia_has_a_timetable_for_each_kind_of_day():
    names = "基準運転時分", "Weekdays", "Sundays"
    trains = [ressya("1", "1;600,1;604,1;608,1;612/"), ressya("9", "1;700,1;704/", Canceled=1)]
    content = oudia("ABCD", *(dia(name, trains) for name in names), tracks=[2] * 4)
    listing = read(content)
    assert (listing.days, listing.tracks) == (names[1:], {})
    assert [train.days for train in listing.trains] == [("Weekdays",), ("Sundays",)]
    assert 'cancelled: "9".' in notices(content)


@pytest.mark.parametrize(
    ("rows", "main", "branch"),
    [
        ("AJXJCD", "1;600,1;604/,3,1;605,1;608,1;612/", "1;700,1;704,1;709/"),
        ("AJCDJX", "1;600,1;604/605,1;608,1;612/", "1;700,1;704/,3,3,1;704,1;709/"),
    ],
)
def test_oudia_gives_the_main_line_of_a_railway_with_a_branch(rows, main, branch):
    listing = read(oudia(rows, dia("", [ressya("1", main), ressya("3", branch)])))
    assert runs(listing) == ["1: A 06:00, J 06:04/06:05, C 06:08, D 06:12", "3: A 07:00, J 07:04"]
    assert listing.elsewhere == ("X",)


def qetrc(trains, **more):
    def train(name, calls):
        fields = (dict(zip(("zhanming", "ddsj", "cfsj"), c.split(), strict=True)) for c in calls)
        return {"checi": [name, "", ""], "type": "快速", "timetable": list(fields)}

    stations = [{"zhanming": name, "licheng": 5 * at} for at, name in enumerate("ABCDEFG")]
    lines = {
        "line": {"stations": [{"zhanming": "Y"}]},
        "lines": [{"name": "Main", "stations": stations}],
    }
    return json.dumps(lines | {"trains": [train(*each) for each in trains.items()]} | more)


QETRC = qetrc(
    {
        "K1": [
            "X 20:00 20:00",
            "A::East 23:50 23:52",
            "B 23:58 00:04",
            "C 00:09 00:09",
            "D 00:15 00:15",
        ],
        "K2": ["D 08:00 08:00", "B 08:10 08:20", "C 08:25 08:25"],
        "K3": ["A 09:00 09:00", "B 09:05 09:06", "X 09:30 09:30", "G 10:00 10:02", "F 10:07 10:07"],
        "K4": ["X 09:00 09:00", "A 09:30 09:30"],
        "K5": ["A 11:00 11:00", "B 10:55 10:55"],
    },
    circuits=[{"order": [{"checi": "K1"}, {"checi": "K2"}]}],
    config={"default_colors": {"快速": "#FF0000"}},
)


def test_qetrc():
    listing = read(QETRC)
    assert runs(listing) == [
        "K1: A 23:52, B 23:58/00:04 +1, C (00:09 +1), D 00:15 +1",
        "K2: D 08:00, B 08:10",
        "K2: B 08:20, C 08:25",
        "K3: A 09:00, B 09:05",
        "K3: G 10:02, F 10:07",
    ]
    assert links(QETRC) == {"K2 (2)": "K2"}  # K2 is on the day after K1.
    assert (listing.kilometres["C"], listing.colours) == (10, {"快速": "#ff0000"})
    assert re.search('"A" to "G".*"K4".*K5 .10:55 at B', notices(QETRC))


FPL = """<?xml version="1.0" encoding="utf-8"?>
<jTrainGraph_timetable version="012"><stations>
<sta name="Au" kml="0.0" tr="2"/><sta name="Brück" kml="2.5"><track/><track/></sta>
<sta name="Celle" kml="6.0"/></stations><trains>
<ti name="1" id="a" d="1111100"><t a="" d="06:00,50"/><t a="00:00" d="00:00"/><t a="06:12"/></ti>
<ta name="2" id="b" d="1000001"><t a="00:06"/><t a="23:59" d="00:00"/><t d="23:52"/></ta>
<ti name="3" d="0000000"><t d="07:00"/><t a="07:05"/><t/></ti>
</trains><transitions><tra first="a" next="b"/></transitions></jTrainGraph_timetable>"""


def test_fpl():
    listing = read(FPL)
    assert runs(listing) == [
        "1: Au 06:00:30, Celle 06:12",
        "2: Celle 23:52, Brück 23:59/00:00 +1, Au 00:06 +1",
    ]
    assert (links(FPL), listing.trains[1].days) == ({"2": "1"}, ("Monday", "Sunday"))
    assert (listing.tracks, len(listing.days)) == ({"Brück": 2}, 6)
    assert listing.double_track[frozenset(["Au", "Brück"])]
    assert (listing.kilometres["Brück"], "run on no day" in notices(FPL)) == (2.5, True)


def test_fpl_gives_the_busiest_route_of_a_network():
    listing = read("""<jTrainGraph_timetable version="100"><stations>
        <sta name="Celle" fpl-id="3" km="0:6.0"/><sta name="Au" fpl-id="1" km="0:0.0"/>
        <sta name="Brück" fpl-id="2" km="0:2.5;1:0.0"/><sta name="Dorf" fpl-id="4" km="1:3.0"/>
        </stations><trains><tr name="1">
        <t fpl-id="3" d="06:00"/><t fpl-id="2" a="06:05" d="06:06"/><t fpl-id="1" a="06:10"/>
        </tr></trains></jTrainGraph_timetable>""")
    assert listing.stations == ("Au", "Brück", "Celle")
    assert runs(listing) == ["1: Celle 06:00, Brück 06:05/06:06, Au 06:10"]
    assert "Of the network" in listing.notices[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (OUDIA.replace("1;604/", "1;664/"), 'row \\d+, column "EkiJikoku", value "664"'),
        (OUDIA.replace("1;628/", "1;628,1;630,1;640/"), "beyond the last station"),
        (OUDIA[:-30], "cut off"),
        ("FileType=OuDia.1.02\n" + "Rosen.\n" * 100_000, "damaged at line"),
        ("FileType=OuDia.1.02\n", "no line of two stations"),
        (oudia("AB", dia("")), 'no train that runs on the line from "A" to "B"'),
        (QETRC.replace("23:58", "late"), 'value "late".*"K1" at "B"'),
        (QETRC[:-30], "cut off"),
        ('{"zhanming": ' + "[" * 100_000, "damaged"),
        (FPL.replace('<t a="06:12"/>', ""), '"1" has 2 times for 3 stations'),
        (FPL[:-30], "cut off"),
        (FPL.replace("?>", '?><!DOCTYPE x [<!ENTITY a "b">]>'), "damaged"),
        (
            f"<jTrainGraph_timetable>{'<a>' * 50_000}{'</a>' * 50_000}</jTrainGraph_timetable>",
            "no line",
        ),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "content", ["", "train,from\nFileType=OuDia,A\n", '{"format": 1}', b"PK\3\4\xff"]
)
def test_other_files_are_no_editors(content):
    assert editor_of(file(content, "line.oud")) is None


NONSENSE = [
    "",
    "0",
    "-1",
    "9" * 5000,
    "NaN",
    "null",
    "[]",
    "{}",
    '"A"',
    "A",
    "²",
    "\\",
    ".",
    "\0",
    "1e999",
]


@settings(max_examples=250)
@given(st.sampled_from([OUDIA, QETRC, FPL]), st.sampled_from(NONSENSE), st.data())
def test_nonsense_anywhere_is_read_or_raises_only_input_error(text, nonsense, data):
    pieces = [
        m.span()
        for pattern in (r"[\w:]+", r'"[^"]*"', r"\[[^\[\]]*\]")
        for m in re.finditer(pattern, text)
    ]
    start, end = data.draw(st.sampled_from(pieces))
    upload = file(text[:start] + nonsense + text[end:], "line")
    if editor := editor_of(upload):
        with suppress(InputError):
            listing = editor.read(upload, None, ())
            assert all(len(train.calls) > 1 for train in listing.trains)
