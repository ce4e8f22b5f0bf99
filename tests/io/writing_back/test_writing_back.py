"""A plan goes back into an editor's file: what it changed, and nothing else."""

import json
import re
from codecs import BOM_UTF16_BE
from dataclasses import replace
from difflib import ndiff

import pytest

from strsp2 import Call, InputError, Timetable, Train
from strsp2.io.files.original import Original
from strsp2.io.files.sources import Upload
from strsp2.io.importing import import_files
from strsp2.io.inference.options import ImportOptions
from strsp2.io.listing import later
from strsp2.io.writing_back.writing import as_imported, write_back
from strsp2.planning.season import plan_of

FPL = """<?xml version='1.0' encoding='utf-8'?>
<!-- <ti name="no train"> -->
<jTrainGraph_timetable version="012" name='A &gt; C'>
 <stations><sta name="A" kml="0"/><sta name="B" kml="4"/><sta name="C" kml="9"/></stations>
 <trains>
  <ti name="1" id="1" d="1111111" fpl-tfz="Rüde" cl='#ff0000'>
   <t a="" d="06:00" dt="2"/>
   <t a="06:10" d="06:12"><shMove so="1" ta="2" ti="06:11"/></t>
   <t a="06:25" d=""/>
  </ti>
  <ti name="3" id="3" d="1111111">
   <t a="" d="08:00"/>
   <t a="" d=""/>
   <t a="08:22" d=""/>
  </ti>
  <ta name="2" id="2" d="1111111">
   <t a="07:25" d=""/>
   <t a="07:13" d="07:15"/>
   <t a="" d="07:00"/>
  </ta>
 </trains>
 <transitions>
  <tra first="1" next="2" df="1111111" staId="LAST"/>
  <tra first="2" next="3" df="1111111" staId="LAST"/>
 </transitions>
</jTrainGraph_timetable>
"""
NETWORK = re.sub(r"<ti name=\"1.*</ta>", "{}", FPL, flags=re.S).format(
    "\n".join(
        f'<tr name="{name}" id="{name}">'
        + "".join(f'<t fpl-id="{s}" a="{a}" d="{d}"/>' for s, a, d in times)
        + "</tr>"
        for name, times in {
            1: [(7, "", "06:00"), (8, "06:10", "06:12"), (9, "06:25", "")],
            2: [(9, "", "07:00"), (8, "07:13", "07:15"), (7, "07:25", "")],
            3: [(7, "", "08:00"), (8, "", ""), (9, "08:22", "")],
        }.items()
    )
)
for number, station in enumerate("ABC", 7):
    NETWORK = NETWORK.replace(f'"{station}" kml="', f'"{station}" fpl-id="{number}" km="0:')


def oudia(stations, *days, kind="OuDia.1.02"):
    """Each day has its down and its up trains, and each of those its number and its times."""
    lines = [f"FileType={kind}", "Rosen."]
    lines += [f"Eki.\nEkimei={name}\nDownMain=0\nUpMain=1\n." for name in stations]
    lines += [f"Ressyasyubetsu.\nSyubetsumei={name}\n." for name in ("普通", "快速")]
    for at, ways in enumerate(days):
        lines += ["Dia.", f"DiaName=Day {at + 1}"]
        for way, trains in zip(("Kudari", "Nobori"), ways, strict=False):
            lines.append(f"{way}.")
            for name, times in trains.items():
                own = f"Syubetsu={int(name == '3')}\nRessyabangou={name}\nEkiJikoku={times}"
                lines.append(f"Ressya.\nHoukou={way}\n{own}\n.")
            lines.append(".")
        lines.append(".")
    return "\n".join([*lines, "Comment=髙", ".", ""]).replace("\n", "\r\n")


DAY = {"1": "1;600,1;610/612,1;625/", "3": "1;800,2,1;822/"}, {"2": "1;700,1;713/715,1;725/"}
# The comment's letter has two codes, and Python would write the other.
OUD = oudia("ABC", DAY).encode("cp932").replace("髙".encode("cp932"), b"\xfb\xfc")
OUD2 = re.sub(r"(;\d+/?\d*|,2)(?=[,\r])", r"\1$1", oudia("ABC", DAY, kind="OuDiaSecond.1.13"))


def qetrc(trains, **style):
    def calls(times):
        return [{"zhanming": s, "ddsj": f"{a}:00", "cfsj": f"{d}:00"} for s, a, d in times]

    line = {"stations": [{"zhanming": name, "licheng": 4.50} for name in "ABC"]}
    listed = [
        {"checi": [name, name, ""], "type": "快" if name == "3" else "普", "timetable": calls(t)}
        for name, t in trains.items()
    ]
    return json.dumps({"line": line, "trains": listed, "markdown": "]}"}, **style).encode()


TRAINS = {
    "1": [("A", "06:00", "06:00"), ("B", "06:10", "06:12"), ("C", "06:25", "06:25")],
    "2": [("C", "07:00", "07:00"), ("B", "07:13", "07:15"), ("A", "07:25", "07:25")],
    "3": [("A", "08:00", "08:00"), ("C", "08:22", "08:22")],
}
FILES = {
    "fpl": FPL.encode(),
    "fpl in UTF-16": BOM_UTF16_BE + FPL.encode("utf-16-be"),
    "network": NETWORK.encode(),
    "oud": OUD,
    "oud2": OUD2.encode("utf-8-sig"),
    "pyetgr": qetrc(TRAINS, indent=2, ensure_ascii=False),
    "pyetgr on one line": qetrc(TRAINS, separators=",:"),
}


def imported(data, **options):
    return import_files([Upload("day", data)], ImportOptions(**options)).problem


def moved(train, minutes, **changes):
    calls = [later(call, 60 * minutes) for call in train.calls]
    return replace(train, calls=calls, ready=calls[0].leaves, due=None, **changes)


def written(data, change, **options):
    """`change` takes the trains by name, and alters them in place."""
    problem = imported(data, **options)
    trains = {t.name: replace(t, after="", turnaround=0) for t in problem.trains}
    change(trains)
    plan = Timetable.at_ready_times(replace(problem, trains=list(trains.values())))
    original = Original(Upload("day", data), ImportOptions(**options).to_json())
    return write_back(original, {"": plan}), plan


def moving(name, minutes):
    return lambda trains: trains.update({name: moved(trains[name], minutes)})


def times(problem):
    return {
        t.name: (t.type, [(c.station, c.arrives, c.leaves) for c in t.calls])
        for t in problem.trains
    }


def difference(old, new, encoding="utf-8"):
    lines = ndiff(*(data.decode(encoding).splitlines() for data in (old, new)))
    return [line[0] + line[1:].strip() for line in lines if line[0] in "+-"]


def links(data, **options):
    return {train.name: train.after for train in imported(data, **options).trains if train.after}


@pytest.mark.parametrize("kind", FILES)
def test_with_nothing_changed_the_bytes_are_the_same(kind):
    result, _ = written(FILES[kind], lambda trains: None)
    assert (result.data, result.done) == (FILES[kind], [])


@pytest.mark.parametrize("kind", FILES)
def test_moved_added_and_cancelled_trains_import_again_to_the_plan(kind):
    def change(trains):
        trains["1"] = moved(trains["1"], 7)
        trains["new"] = moved(trains["3"], 955, name='<5> & "ソ\\"')
        trains["back"] = moved(trains.pop("2"), 300, name="4", type=trains["3"].type)

    result, plan = written(FILES[kind], change)
    assert times(imported(result.data)) == times(plan.problem)
    assert result.done == [
        'Changed the times of "1".',
        'Added "4" and "<5> & "ソ\\"".',
        'Took out "2".',
    ]


@pytest.mark.parametrize("kind", FILES)
def test_moved_and_moved_back_the_bytes_are_the_same(kind):
    there = written(FILES[kind], moving("1", 7))[0].data
    assert there != FILES[kind]
    assert written(there, moving("1", -7))[0].data == FILES[kind]


def test_only_the_time_that_changed_is_written():
    def hold(trains):
        first, _, last = trains["2"].calls
        trains["2"] = replace(trains["2"], calls=[first, Call("B", 25980, 26130), last])

    assert difference(FPL.encode(), written(FPL.encode(), hold)[0].data) == [
        '-<t a="07:13" d="07:15"/>',
        '+<t a="07:13" d="07:15:30"/>',
    ]


CROSSING = oudia("ABC", ({"1": "1;600,2,1;620/"}, {"2": "1;555,1;605/612,1;622/"})).encode()


def test_an_estimated_time_is_written_only_if_its_train_moved():
    assert any(call.estimated for call in imported(CROSSING).trains[1].calls)
    assert "1;600,2,1;620/" in written(CROSSING, moving("2", 1))[0].data.decode()
    assert "1;601,2;611,1;621/" in written(CROSSING, moving("1", 1))[0].data.decode()


def test_a_stop_at_a_loop_that_the_file_omits_is_put_in():
    data = qetrc(TRAINS | {"4": [("B", "10:00", "10:00"), ("A", "10:10", "10:10")]})

    def hold(trains):
        calls = Call("A", None, 28800), Call("B", 29400, 29700), Call("C", 30420)
        trains["3"] = replace(trains["3"], calls=calls)

    result, plan = written(data, hold)
    assert times(imported(result.data)) == times(plan.problem)


def test_a_new_train_has_the_likeness_of_its_type_but_nothing_of_its_own():
    def add(trains):
        trains["5"] = moved(trains["1"], 20, name="5")

    assert difference(FPL.encode(), written(FPL.encode(), add)[0].data) == [
        """+<ti name="5" id="4" d="1111111" fpl-tfz="Rüde" cl='#ff0000'>""",
        '+<t a="" d="06:20" dt="2" />',
        '+<t a="06:30" d="06:32" />',
        '+<t a="06:45" d="" />',
        "+</ti>",
    ]


@pytest.mark.parametrize("kind", FILES)
def test_a_new_train_without_calls_runs_at_the_line_s_times(kind):
    result, plan = written(FILES[kind], lambda trains: trains.update(x=Train("x", 2, 36000)))
    again = Timetable.at_ready_times(imported(result.data))
    assert again.runs[-1].visits == plan.runs[-1].visits


def test_a_train_after_midnight_stands_last_in_a_direction_that_had_none():
    data = oudia("ABC", ({"1": "1;2300,1;2310,1;2325/"},)).encode()

    def add(trains):
        trains["3"] = moved(trains["1"], 90, name="3")
        trains["2"] = Train("2", 2, type="普通", calls=[Call("C", None, 36000), Call("A", 37500)])

    result, plan = written(data, add)
    assert times(imported(result.data)) == times(plan.problem)


def test_midnight_is_not_written_as_no_time():
    assert 'd="24:00"' in written(FPL.encode(), moving("3", 960))[0].data.decode()


def test_a_cancelled_train_takes_its_transitions_with_it():
    data = written(FPL.encode(), lambda trains: trains.pop("3"))[0].data
    assert (data.count(b"<tra "), links(data)) == (1, {"2": "1"})


def test_other_days_of_the_week_stay_as_they_were():
    week = FPL.replace('id="3" d="1111111"', 'id="3" d="1111100"').encode()

    def change(trains):
        trains["1"], trains["2"] = moved(trains["1"], 5), moved(trains["2"], 5)
        trains["5"] = moved(trains.pop("3"), 60, name="5")

    result, plan = written(week, change, day="Tuesday")
    assert times(imported(result.data, day="Tuesday")) == times(plan.problem)
    assert links(result.data, day="Tuesday") == {"2": "1"}
    for day in ("Monday", "Sunday"):
        assert imported(result.data, day=day).trains == imported(week, day=day).trains


def test_a_linked_copy_that_moves_leaves_its_link_and_keeps_its_working():
    def train(tag, name, number, hour, more="", link=""):
        rows = [f'<t a="" d="{hour}:00"/>', '<t a="" d=""/>', f'<t a="{hour}:20" d=""/>']
        rows = rows if tag == "ti" else rows[::-1]
        return f'<{tag} name="{name}" id="{number}"{more}>{link}{"".join(rows)}</{tag}>'

    link, copy = '<tl tlc="1" tld="02:00" tlt="True" tli="{}"/>'.format, ' islink="true"'
    trains = [
        train("ta", "0", 9, 4),
        train("ti", "1", 1, 6, link=link(1)),
        train("ta", "2", 2, 7, link=link(2)),
        train("ti", "3", 1, 8, copy),
        train("ta", "4", 2, 9, copy),
    ]
    text = re.sub(r"<ti name=\"1.*</ta>", "".join(trains), FPL, flags=re.S)
    data = re.sub(r'<tra first="2".*', "", text).encode()

    def change(trains):
        trains["3"] = moved(trains["3"], 5)
        del trains["0"]

    result, plan = written(data, change)
    assert times(imported(result.data)) == times(plan.problem)
    assert links(result.data) == links(data) == {"2": "1", "4": "3"}
    # Without the first train of its direction, the other link's copy is one place further up.
    assert re.findall(r'tli="\d"|islink', result.data.decode()) == ['tli="1"', "islink"]


BRANCH = oudia(
    ["A", "J", "X", "J", "C"],
    (
        {"1": "1;600,1;610/,3,1;611,1;625/", "5": "1;700,1;710/711,1;715/"},
        {
            "2": "1;800,1;814/,3,1;815,1;825/",
            "4": "1;1000,1;1014/,3,1;1015,1;1025/",
            "6": ",,1;900,1;904,1;914/",
        },
    ),
).encode()


@pytest.mark.parametrize(
    ("name", "minutes", "line"),
    [
        ("1", 5, "1;605,1;615/,3,1;616,1;630/"),
        ("5", 5, "1;705,1;715/716,1;720/"),
        ("5", -5, "1;655,1;705/711,1;715/"),
        ("6", 5, ",,1;900,1;904/909,1;919/"),
        ("6", -5, ",,1;855,1;859,1;909/"),
    ],
)
def test_times_on_a_branch_move_only_as_they_must(name, minutes, line):
    assert difference(BRANCH, written(BRANCH, moving(name, minutes))[0].data)[1:] == [
        f"+EkiJikoku={line}"
    ]


def test_a_new_train_goes_round_the_branch():
    result, _ = written(BRANCH, lambda trains: trains.update(x=moved(trains["2"], 240, name="8")))
    assert "EkiJikoku=1;1200,1;1214/,3,1;1215,1;1225/" in result.data.decode()


def test_each_run_of_a_train_that_turns_back_is_changed_alone():
    out, back = TRAINS["1"][:2], TRAINS["2"][1:]
    data = qetrc({"1": [*out, ("C", "06:25", "07:00"), *back]})
    for change in (moving("1", 5), moving("1 (2)", -5), lambda trains: trains.pop("1 (2)")):
        result, plan = written(data, change)
        assert times(imported(result.data)) == times(plan.problem)


def test_a_set_that_runs_on_under_a_new_number_stays_two_trains():
    text = FPL.replace('<t a="06:25" d=""/>', '<t a="" d=""/>').replace(' d="06:12"', ' d=""')
    text = text.replace(
        '<t a="" d="08:00"/>\n   <t a="" d=""/>', '<t a="" d=""/><t a="" d="06:12"/>'
    )
    data = (
        text.replace("08:22", "06:25").replace('first="1" next="2"', 'first="1" next="3"').encode()
    )
    result, plan = written(data, moving("1 / 3", 5))
    assert times(imported(result.data)) == times(plan.problem)
    assert b'<t a="06:15" d="">' in result.data


def test_what_cannot_be_written_is_said():
    def change(trains):
        trains["3"] = replace(trains["3"], type="普通")
        trains["2"] = replace(moved(trains["2"], 0, name="2€"), after="1")

    result, _ = written(OUD, change)
    assert result.notices == [
        'Not written: the type of "3".',
        'Not written: which set works "2€".',
        'Letters that cp932 lacks were written as "?".',
    ]
    assert "shunts" in written(FPL.encode(), moving("1", 1))[0].notices[-1]


TWO_DAYS = oudia("ABC", DAY, ({"1": "1;600,1;610/612,1;625/", "7": "1;900,2,1;922/"},)).encode()


def test_the_day_and_the_part_of_the_line_are_told_from_the_plan():
    plan = Timetable.at_ready_times(imported(TWO_DAYS, day="Day 2", origin="B", destination="A"))
    options = as_imported(Upload("day", TWO_DAYS), ImportOptions(), {"": plan})
    assert (options.origin, options.destination) == ("B", "A")
    plan = Timetable.at_ready_times(imported(TWO_DAYS, day="Day 2"))
    assert as_imported(Upload("day", TWO_DAYS), ImportOptions(), {"": plan}).day == "Day 2"


def test_trains_that_were_left_out_are_not_cancelled():
    assert written(OUD, lambda trains: None, without_trains=["2"])[0].data == OUD


@pytest.mark.parametrize("data", [TWO_DAYS, FPL.replace('3" d="1111111', '3" d="1111100').encode()])
def test_a_season_goes_back_into_all_its_days(data):
    options = ImportOptions(kinds_of_day=True)
    whole = import_files([Upload("day", data)], options)
    trains = [moved(t, 5) if t.name == "1" else t for t in whole.problem.trains]
    changed = replace(whole.problem, trains=trains)
    plans = {kind: plan_of(changed, kind) for kind in whole.season.kinds}
    result = write_back(Original(Upload("day", data), options.to_json()), plans)
    assert times(imported(result.data, kinds_of_day=True)) == times(changed)
    assert result.data.count(b"\n") == data.count(b"\n")


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"a,b", "is no file of OuDia"), (BRANCH.replace(b"=A", b"=Z"), "lacks the")],
)
def test_another_file_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        as_imported(Upload("day", data), ImportOptions(), {"": plan_of(imported(OUD), "")})


def test_a_train_that_the_file_puts_on_another_day_is_named():
    data = OUD.replace(b"Comment=", b"KitenJikoku=500\r\nComment=")
    assert written(data, moving("1", -30))[0].notices == []
    assert 'another day: "1"' in written(data, moving("1", -90))[0].notices[0]
    assert 'another day: "3"' in written(FPL.encode(), moving("3", 990))[0].notices[-1]


def test_a_stop_at_a_station_that_the_file_lacks_is_named():
    plan = plan_of(imported(OUD.replace(b"=B", b"=Z").replace(b"1;700", b"1;701")), "")
    result = write_back(Original(Upload("day", OUD)), {"": plan})
    assert result.done == ['Changed the times of "2".']
    assert result.notices == ['Not written, as the file has no such station: stops at "Z".']


@pytest.mark.parametrize("direction", [1, 2])
def test_a_new_train_from_one_arm_of_a_junction_to_another(direction):
    ends = {"origin": "X", "destination": "C"}
    result, plan = written(BRANCH, lambda ts: ts.update(x=Train("x", direction, 45000)), **ends)
    assert Timetable.at_ready_times(imported(result.data, **ends)).runs[-1].visits == (
        plan.runs[-1].visits
    )
