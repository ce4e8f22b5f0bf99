"""What an editor's file states is believed: workings, tracks, rulers, branches and days."""

import json

import pytest

from strsp2 import InputError, Problem, Timetable, Train, check
from strsp2.railway.season.kinds import kinds_of, on_day
from tests.io.editors.test_editors import dia, imported, links, notices, oudia, ressya


def fpl(*trains, transitions=(), stations=('name="A"', 'name="B"', 'name="C"')):
    points = "".join(f"<sta {text}</sta>" if ">" in text else f"<sta {text}/>" for text in stations)
    workings = "".join(f"<tra {text}/>" for text in transitions)
    return (
        f"<jTrainGraph_timetable><stations>{points}</stations><trains>{''.join(trains)}</trains>"
        f"<transitions>{workings}</transitions></jTrainGraph_timetable>"
    )


def zug(name, hour, more="", inside="", minute=0):
    """Odd numbers run from A to C, and even ones back, in 20 minutes."""
    times = [f'<t a="{hour}:{minute + m:02}" d="{hour}:{minute + m:02}"/>' for m in (0, 10, 20)]
    tag, times = ("ti", times) if name % 2 else ("ta", times[::-1])
    more = more if "id=" in more else f'id="{name}" {more}'
    return f'<{tag} name="{name}" {more}>{inside}{"".join(times)}</{tag}>'


def etrc(trains, stations="ABC", rulers=(), single=(), **more):
    def train(name, calls):
        stops = ((call[0], *call[1:].split("-")) for call in calls.split())
        timetable = [{"zhanming": at, "ddsj": t[0], "cfsj": t[-1]} for at, *t in stops]
        return {"checi": [name], "type": "Local", "timetable": timetable}

    points = [{"zhanming": name, "prevSingle": name in single} for name in stations]
    line = {"stations": points, "rulers": list(rulers)}
    return json.dumps({"line": line, "trains": [train(*each) for each in trains.items()]} | more)


def doubled(problem):
    return [segment.double_track for segment in problem.line.segments]


def alone(problem, kind=""):
    """The minutes that an added train takes from station 1."""
    return Problem(problem.line, [Train("New", 1, type=kind)]).journeys[0].arrival / 60


SHUTTLES = zug(1, 8), zug(3, 9), zug(2, 10), zug(4, 11)
BY_DAY = fpl(
    *SHUTTLES,
    transitions=[
        'first="1" next="2" df="1111100"',
        'first="3" next="4" df="1111100"',
        'first="1" next="4" df="0000011"',
    ],
)


def test_a_transition_holds_on_its_days():
    assert links(BY_DAY, day="Monday") == {"2": "1", "4": "3"}
    assert links(BY_DAY, day="Sunday") == {"4": "1"}


def test_a_train_that_is_left_out_hands_no_set_on():
    chain = [f'first="{a}" next="{a + 1}"' for a in (1, 2, 3)]
    content = fpl(zug(1, 8), zug(2, 9), zug(3, 10), zug(4, 11), transitions=chain)
    assert links(content, leave_out=["2", "3"]) == {}


@pytest.mark.parametrize(
    ("copies_workings", "then", "expected"),
    [
        ("True", "2", {"2": "1", "4": "3", "6": "5"}),
        ("False", "2", {"2": "1"}),
        ("True", "2;0;0", {"4": "1", "6": "3"}),
    ],
)
def test_linked_copies_hand_on_as_their_parent_does(copies_workings, then, expected):
    link = f'<tl tlc="2" tli="1;2" tlt="{copies_workings}"/>'
    copies = [zug(n, 7 + n, f'id="{2 - n % 2}" islink="true"') for n in (3, 5, 4, 6)]
    parents = zug(1, 8, inside=link), zug(2, 9, inside=link)
    assert links(fpl(*parents, *copies, transitions=[f'first="1" next="{then}"'])) == expected


def test_a_circuit_is_followed_in_its_order_and_not_into_the_next_day():
    trains = {"1": "A8:00 C8:20", "3": "A8:45 C9:05", "2": "C10:00 A10:20", "4": "C11:00 A11:20"}
    circuits = [{"order": [{"checi": name} for name in "1234"]}]
    assert links(etrc(trains, circuits=circuits)) == {"2": "1", "4": "3"}


def test_a_set_is_handed_over_on_the_track_to_which_it_is_shunted():
    down = [
        ressya("1", "1;800$0,1;820/$0", Operation1A="0/2$826/$0,5/$0"),
        ressya("3", "1;850$0,1;910/$0", Operation1A="5/$0"),
    ]
    up = [
        ressya("2", "1;940$0,1;1000/$0", Operation0B="5/$"),
        ressya("4", "1;1040$0,1;1100/$0", Operation0B="5/$,0/2$1035/$0"),
    ]
    assert links(oudia("AB", dia("", down, up))) == {"2": "3", "4": "1"}


@pytest.mark.parametrize(
    ("counts", "expected"),
    [([3, 3, 3, 3], (3, 3, 3, 3)), ([4, 2, 2, 2], (4, 1, 1, None)), ([2] * 4, (None, 1, 1, None))],
)
def test_track_counts_are_believed_unless_they_are_the_default(counts, expected):
    content = oudia("ABCD", dia("", [ressya("1", "1;600,1;604,1;608,1;612/")]), tracks=counts)
    line = imported(content).line
    assert (line.from_tracks, *line.tracks[1:-1], line.to_tracks) == expected


def test_an_end_that_cannot_hold_its_sets_has_sidings():
    stations = 'name="A"><track/>', 'name="B"', 'name="C"><track/>'
    transitions = ['first="1" next="2"', 'first="3" next="4"']
    problem = imported(fpl(*SHUTTLES, transitions=transitions, stations=stations))
    assert (problem.line.from_tracks, problem.line.to_tracks) == (1, None)
    assert "C was given any number of tracks, not the 1" in " ".join(problem.notices)


def test_more_than_two_line_tracks_are_double_track_also_past_a_station_that_is_left_out():
    stations = 'name="A" tr="4"', 'name="B" tr="2"', 'name="C"'
    assert doubled(imported(fpl(zug(1, 8), stations=stations))) == [True, True]
    assert doubled(imported(fpl(zug(1, 8), stations=stations), leave_out="B")) == [True]


@pytest.mark.parametrize(("single", "expected"), [("C", [True, False]), ("", [False, False])])
def test_a_segment_that_is_not_marked_single_is_double_only_if_another_is(single, expected):
    assert doubled(imported(etrc({"1": "A8:00 C8:20"}, single=single))) == expected


def test_on_stated_single_track_a_meeting_stays_a_conflict():
    trains = {
        f"{h}{way}": text
        for h in (6, 7, 8)
        for way, text in (("d", f"A{h}:00 B{h}:10 C{h}:20"), ("u", f"C{h - 1}:50 B{h}:00 A{h}:10"))
    }
    problem = imported(etrc(trains, single="BC"))
    assert (len(problem.line.points), len(check(Timetable.at_ready_times(problem)))) == (3, 3)


def test_a_ruler_gives_the_losses_and_they_count_once():
    nodes = [
        {"fazhan": a, "daozhan": b, "interval": 400, "start": 120, "stop": 60}
        for a, b in ("AB", "BC")
    ]
    rulers = [{"name": "Usual", "different": False, "nodes": nodes}]
    problem = imported(etrc({"1": "A8:00 B8:10-8:11 C8:21"}, rulers=rulers))
    first = problem.line.segments[0]
    assert (first.run_time, first.run_time_back, first.starting, first.braking) == (
        400,
        400,
        120,
        60,
    )
    assert (alone(problem, "Local"), 'ruler "Usual"' in problem.notices[0]) == (21, True)


NETWORK = """<jTrainGraph_timetable version="101"><stations>
<sta name="A" fpl-id="1" km="0:0" tr="0:1"/><sta name="J" fpl-id="2" km="0:4;1:0" tr="0:1;1:2"/>
<sta name="C" fpl-id="3" km="0:9"/><sta name="Ästhal" fpl-id="4" km="1:3"/></stations><trains>
<tr name="1"><t fpl-id="1" d="6:00"/><t fpl-id="2" d="6:05"/><t fpl-id="3" a="6:12"/></tr>
<tr name="3"><t fpl-id="3" d="7:00"/><t fpl-id="1" a="7:12"/></tr>
<tr name="5"><t fpl-id="1" d="8:00"/><t fpl-id="2" d="8:05"/><t fpl-id="4" a="8:09"/></tr>
</trains></jTrainGraph_timetable>"""


def test_any_way_through_a_network_can_be_taken():
    problem = imported(NETWORK, origin="asthal", destination="A")
    assert problem.line.points == ("Ästhal", "J", "A")
    assert ([s.length_km for s in problem.line.segments], doubled(problem)) == (
        [3, 4],
        [True, False],
    )
    assert imported(NETWORK, destination="Ästhal").line.points == ("J", "Ästhal")
    with pytest.raises(InputError, match='no station "Asthall"; the nearest is "Ästhal"'):
        imported(NETWORK, origin="Asthall")


def test_a_way_over_two_of_qetrcs_lines():
    branch = {"stations": [{"zhanming": name} for name in "BXY"]}
    content = etrc({"1": "A8:00 B8:10 C8:20", "3": "A9:00 B9:10 Y9:30"}, lines=[branch])
    assert imported(content, origin="A", destination="Y").line.points == tuple("ABXY")


BRANCH = oudia(
    "AJXJCD",
    dia(
        "",
        [ressya("1", "1;600,1;604,1;609/"), ressya("3", "1;700,1;704/,3,1;705,1;708,1;712/")],
        [ressya("2", ",,,1;615,1;620/621,1;625/")],
    ),
)


def test_oudias_branch_can_be_taken():
    problem = imported(BRANCH, origin="D", destination="X")
    assert (problem.line.points, set(problem.index)) == (tuple("DCJX"), {"1", "2", "3"})


def test_a_train_comes_back_from_a_branch_after_the_time_that_it_is_away():
    (back,) = (train for train in imported(BRANCH).trains if train.after)
    assert (back.name, back.after, back.turnaround) == ("2", "1", 17 * 60)
    (back,) = (t for t in imported(etrc({"1": "A8:00 B8:10 X8:30 B8:50 C9:00"})).trains if t.after)
    assert back.turnaround == 40 * 60


def test_so_does_a_set_that_turns_beyond_the_part_that_is_taken():
    content = fpl(zug(1, 8), zug(2, 8, minute=25), transitions=['first="1" next="2"'])
    assert imported(content, destination="B").trains[1].turnaround == 25 * 60


def test_only_the_days_own_trains_are_said_to_be_left_out():
    train, stub = ressya("1", "1;600,1;604/"), ressya("9", ",1;930/")
    content = oudia("AB", dia("Mon", [train]), dia("Sun", [train, stub]))
    assert ['"9"' in notices(content, day=day) for day in ("Mon", "Sun")] == [False, True]


def test_days_of_the_week_that_are_alike_make_a_kind_with_its_own_links():
    problem = imported(BY_DAY, kinds_of_day=True)
    assert kinds_of(problem) == ("Mon-Fri", "Sat+Sun")
    after = [[t.after for t in on_day(problem, kind).trains] for kind in kinds_of(problem)]
    assert after == [["", "", "1", "3"], ["", "", "", "1"]]


def test_trains_of_different_days_never_meet():
    both = ressya("1", "1;500,1;510,1;520/")
    red = dia("Red", [both, ressya("3", "1;600,1;610,1;620/")])
    green = dia(
        "Green", [both, ressya("3", "1;700,1;710,1;720/")], [ressya("2", "1;600,1;610,1;620/")]
    )
    problem = imported(oudia("ABC", red, green), kinds_of_day=True)
    days = {"1": (), "3": ("Red",), "2": ("Green",), "3 (Green)": ("Green",)}
    assert ({t.name: t.days for t in problem.trains}, problem.line.loops) == (days, ())


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (oudia("AB", *[dia("x", [ressya("1", "1;600,1;604/")])] * 367), "366 timetables"),
        (etrc({}).replace('"trains": []', f'"trains": [{"{}," * 60_000}{{}}]'), "50,000 trains"),
        (etrc({}).replace('"trains": []', f'"trains": [{"0," * 3_000_000}0]'), "3,000,000 values"),
    ],
    ids=["timetables", "trains", "values"],
)
def test_too_much_is_refused_by_name(content, limit):
    with pytest.raises(InputError, match=f"over the limit of {limit}"):
        imported(content)


def test_a_file_with_one_service_day_has_no_kinds():
    assert "has only one service day" in notices(fpl(zug(1, 8)), kinds_of_day=True)
    with pytest.raises(InputError, match="one service day or all as kinds of day, not both"):
        imported(BY_DAY, kinds_of_day=True, day="Monday")


def test_a_day_called_closed_is_refused_with_a_remedy():
    days = (dia(name, [ressya("1", "1;600,1;604/")]) for name in ("Open", "Closed"))
    with pytest.raises(InputError, match=r'"Closed" cannot be a kind of day.*Rename it'):
        imported(oudia("AB", *days), kinds_of_day=True)
