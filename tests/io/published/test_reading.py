"""One small table for each habit and each fault that the random ones do not have."""

import random
from contextlib import suppress
from pathlib import Path

import pytest

from strsp2 import InputError, import_timetable
from strsp2.io.files.sources import Upload
from strsp2.io.published.reading import is_published
from tests.support.published import read, runs, upload

ROOT = Path(__file__).parents[3]

OUT, BACK = "Alby 6:00, Mill 6:10/6:12, Cove 6:25", "Cove 7:00, Mill 7:13/7:14, Alby 7:24"
SAME_TRAINS = {
    "two times a cell": "No,1,2 // Alby,6:00,7:24 // Mill,6:10/6:12,7:13 7:14 // Cove,6:25,7:00",
    "a mark alone under the name": (
        "No,1,2 // Alby,6:00,7:24 // Mill arr,6:10,7:13 // dep,6:12,7:14 // Cove,6:25,7:00"
    ),
    "marks before the names": (
        "No,1 // Ab Alby,6:00 // An Mill,6:10 // Ab Mill,6:12 // An Cove,6:25 //  // "
        "No,2 // Ab Cove,7:00 // An Mill,7:13 // Ab Mill,7:14 // An Alby,7:24"
    ),
    "marks on the trains": (
        "Stop,1 in,1 ut,2 in,2 ut // Alby,,6:00,7:24, // "
        "Mill,6:10,6:12,7:13,7:14 // Cove,6:25,,,7:00"
    ),
    "platforms between times in digits": (
        "No,,1,2 // Alby,,600,724 // Spor,,1,2 // Mill,a,610,713 // Spor,,2,1 // ,d,612,714 // "
        "Cove,,625,700"
    ),
    "a row of journey times": (
        "No,1,2 // Alby,6:00,7:24 // Mill,6:10,7:13 // Mill,6:12,7:14 // Cove,6:25,7:00 // "
        "Durée,0:25,0:24"
    ),
    "minutes from the start, codes and remarks": (
        "Code,Gare,min,1,2,Notes // AL,Alby,0:00,6:00,7:24,Buffet // MI,Mill,0:10,6:10,7:13, // "
        "MI,Mill,0:12,6:12,7:14, // CO,Cove,0:25,6:25,7:00,Ferry"
    ),
    "distances with no unit": (
        "Dist.,Gare,1,2 // 0.00,Alby,6.00,7.24 // 4.15,Mill,6.10,7.13 // 4.15,Mill,6.12,7.14 // "
        "9.30,Cove,6.25,7.00"
    ),
    "stations on the right": (
        "2,1,رقم // 7:24,6:00,Alby // 7:13,6:10,Mill // 7:14,6:12,Mill // 7:00,6:25,Cove"
    ),
    "other digits and footnotes": (
        "No,1,2 // Alby,６：００,7:24¹ // Mill,(6:10),7:13[a] // "
        "Mill,٦:١٢,▲7:14 // Cove,6時25分,7:00 R"
    ),
    "blocks with nothing between": (
        "No,1 // Alby,6:00 // Mill,6:10 // Mill,6:12 // Cove,6:25 // "
        "No,2 // Cove,7:00 // Mill,7:13 // Mill,7:14 // Alby,7:24"
    ),
    "a row for each event": (
        "t,s,e,time // 1,Alby,D,6:00 // 1,Mill,A,6:10 // 1,Mill,D,6:12 // 1,Cove,A,6:25 // "
        "2,Cove,D,7:00 // 2,Mill,A,7:13 // 2,Mill,D,7:14 // 2,Alby,A,7:24"
    ),
    "a row for each run": (
        "t,de,à,part,arrive // 1,Alby,Mill,6:00,6:10 // 1,Mill,Cove,6:12,6:25 // "
        "2,Cove,Mill,7:00,7:13 // 2,Mill,Alby,7:14,7:24"
    ),
    "stops with dates, a type and a destination": (
        "k,t,to,n,s,a,d // R,1,Cove,1,Alby,,2031-05-02 06:00 // "
        "R,1,Cove,2,Mill,2031-05-02 06:10,2031-05-02 06:12 // R,1,Cove,3,Cove,2031-05-02 06:25, // "
        "R,2,Alby,1,Cove,,2031-05-02 07:00 // R,2,Alby,2,Mill,2031-05-02 07:13,2031-05-02 07:14 // "
        "R,2,Alby,3,Alby,2031-05-02 07:24,"
    ),
    "the length of the stop between arrival and departure": (
        "No,1,,,2,, // ,приб.,ст.,отпр.,приб.,ст.,отпр. // Alby,,,6:00,7:24,, // "
        "Mill,6:10,0:02,6:12,7:13,0:01,7:14 // Cove,6:25,,,,,7:00"
    ),
    "a name on an empty row of arrivals": (
        "No,1 // Alby, // ,6:00 // Mill,6:10 // ,6:12 // Cove,6:25 //  // "
        "No,2 // Cove, // ,7:00 // Mill,7:13 // ,7:14 // Alby,7:24"
    ),
    "a table for each train": (
        "1,, // Stacja,Przyjazd,Odjazd // Alby,,6:00 // Mill,6:10,6:12 // Cove,6:25, //  // "
        "2,, // Stacja,Przyjazd,Odjazd // Cove,,7:00 // Mill,7:13,7:14 // Alby,7:24,"
    ),
    "numbers that a spreadsheet has blurred, and wide letters": (
        "No,1,2 // Alby,6,7.24 // Mill,6.1,7.130000000000001 // "
        "Ｍｉｌｌ,6.119999999999999,7.14 // Cove,6.25,7"
    ),
    "marks with vowel signs": (
        "No,1,2 // Alby ออก,6:00,7:24 // Mill ถึง,6:10,7:13 // Mill ออก,6:12,7:14 // "
        "Cove ถึง,6:25,7:00"
    ),
    "time cells that lost their format": (
        "No,1,2 // Alby,0.25,0.3083333 // Mill,0.2569444,0.3006944 // Mill,0.2583333,0.3013889 // "
        "Cove,0.2673611,0.2916667"
    ),
    "stops with zeros for no time, and both ends on each row": (
        "t,s,a,d,f,to // 1,Alby,00:00,6:00,Alby,Cove // 1,Mill,6:10,6:12,Alby,Cove // "
        "1,Cove,6:25,00:00,Alby,Cove // 2,Cove,00:00,7:00,Cove,Alby // "
        "2,Mill,7:13,7:14,Cove,Alby // 2,Alby,7:24,00:00,Cove,Alby"
    ),
    "stops under a line with the number": (
        "t,s,a,d // 1,,, // ,Alby,,6:00 // ,Mill,6:10,6:12 // ,Cove,6:25, // "
        "2,,, // ,Cove,,7:00 // ,Mill,7:13,7:14 // ,Alby,7:24,"
    ),
}


@pytest.mark.parametrize("habit", SAME_TRAINS)
def test_one_timetable_in_many_hands(habit):
    assert runs(read(SAME_TRAINS[habit])) == {"1": OUT, "2": BACK}


HABITS = {
    "one number both ways, in a list": (
        ["t,s,time // 5,Alby,6:00 // 5,Mill,6:10 // 5,Cove,6:25 // 5,Cove,7:00 // 5,Mill,7:13 // "
         "5,Alby,7:24 // 7,Alby,8:00 // 7,Mill,8:10 // 7,Mill,9:00 // 7,Alby,9:10"],
        {"5": "Alby 6:00, Mill 6:10, Cove 6:25", "5 (2)": "Cove 7:00, Mill 7:13, Alby 7:24",
         "7": "Alby 8:00, Mill 8:10", "7 (2)": "Mill 9:00, Alby 9:10"},
    ),
    "one number both ways, in a table": (
        ["No,5,5 // Alby,6:00,7:24 // Mill,6:10,7:13 // Cove,6:25,7:00"],
        {"5": "Alby 6:00, Mill 6:10, Cove 6:25", "5 (2)": "Cove 7:00, Mill 7:13, Alby 7:24"},
    ),
    "numbers that would fit as times": (
        ["Nr,555,655 // Alby,600,700 // Mill,610,710 // Cove,625,725",
         "Nr,856,956 // Cove,900,1000 // Mill,913,1013 // Alby,924,1024"],
        {"555": "Alby 6:00, Mill 6:10, Cove 6:25", "655": "Alby 7:00, Mill 7:10, Cove 7:25",
         "856": "Cove 9:00, Mill 9:13, Alby 9:24", "956": "Cove 10:00, Mill 10:13, Alby 10:24"},
    ),
    "numbers with a colon": (
        ["Tåg,IC 5:55,IC 6:55 // Alby,6:00,7:00 // Mill,6:10,7:10 // Cove,6:25,7:25"],
        {"IC 5:55": "Alby 6:00, Mill 6:10, Cove 6:25",
         "IC 6:55": "Alby 7:00, Mill 7:10, Cove 7:25"},
    ),
    "after midnight, with trains down": (
        ["No,Alby,Mill,Cove // 1,23.51,0.01,0.1 // 3,0.24,0.34,0.43"],
        {"1": "Alby 23:51, Mill 24:01, Cove 24:10", "3": "Alby 24:24, Mill 24:34, Cove 24:43"},
    ),
    "before dawn, at the head of a table": (
        ["No,1,3 // Alby,0:24,23:00 // Mill,0:34,23:10 //  // "
         "No,2,4 // Mill,0:50,9:00 // Alby,1:00,9:10"],
        {"1": "Alby 0:24, Mill 0:34", "3": "Alby 23:00, Mill 23:10", "2": "Mill 0:50, Alby 1:00",
         "4": "Mill 9:00, Alby 9:10"},
    ),
    "twelve hours, unmarked": (
        ["No,1,3,5 // Alby,7:05,12:50,5:30 // Mill,7:15,1:00,5:40 // Cove,7:30,1:15,5:55"],
        {"1": "Alby 7:05, Mill 7:15, Cove 7:30", "3": "Alby 12:50, Mill 13:00, Cove 13:15",
         "5": "Alby 17:30, Mill 17:40, Cove 17:55"},
    ),
    "twelve hours, by letters": (
        ["No,1,3 // Alby,11:50a,5:30p // Mill,12:00p,5:40p // Cove,12:15p,5:55p"],
        {"1": "Alby 11:50, Mill 12:00, Cove 12:15", "3": "Alby 17:30, Mill 17:40, Cove 17:55"},
    ),
    "twelve hours, by a heading": (
        ["No,1,3 // ,a.m.,p.m. // Alby,7:05,7:30 // Mill,7:15,7:40 // Cove,7:30,7:55"],
        {"1": "Alby 7:05, Mill 7:15, Cove 7:30", "3": "Alby 19:30, Mill 19:40, Cove 19:55"},
    ),
    "a train that goes on in a second table": (
        ["No,1 // Alby,6:00 // Bridge,6:05 // Mill,6:10",
         "No,1 // Mill,6:12 // Cove,6:25 // Dale,6:30"],
        {"1": "Alby 6:00, Bridge 6:05, Mill 6:10/6:12, Cove 6:25, Dale 6:30"},
    ),
    "two halts of one name": (
        ["No,1 // Alby,6:00 // Farm,6:05 // Mill,6:10 // Farm,6:20 // Cove,6:25",
         "No,2 // Cove,7:00 // Farm,7:05 // Mill,7:13 // Farm,| // Alby,7:24"],
        {"1": "Alby 6:00, Farm 6:05, Mill 6:10, Farm (2) 6:20, Cove 6:25",
         "2": "Cove 7:00, Farm (2) 7:05, Mill 7:13, Alby 7:24"},
    ),
    "neighbours with like names": (
        ["No,1,2 // Mill,6:00,7:09 // Mill East,6:02,7:07 // "
         "Mill West,6:04,7:05 // Cove,6:09,7:00"],
        {"1": "Mill 6:00, Mill East 6:02, Mill West 6:04, Cove 6:09",
         "2": "Cove 7:00, Mill West 7:05, Mill East 7:07, Mill 7:09"},
    ),
    "a true midnight": (
        ["No,1,3 // Alby,0:00,6:00 // Mill,0:10,6:10"],
        {"1": "Alby 0:00, Mill 0:10", "3": "Alby 6:00, Mill 6:10"},
    ),
    "a word that is part of every name": (
        ["No,1 // Voss stasjon,6:00 // Dale stasjon,6:10 // Arna stasjon,6:25"],
        {"1": "Voss stasjon 6:00, Dale stasjon 6:10, Arna stasjon 6:25"},
    ),
    "a mark on every name, and another on the last": (
        ["No,1 // Voss avg.,6:00 // Dale avg.,6:10 // Arna ank.,6:25"],
        {"1": "Voss 6:00, Dale 6:10, Arna 6:25"},
    ),
    "marks and like names, in one direction only": (
        ["No,1 // Ulm Hbf,6:00 // Ulm Ost,6:03 // Mill (A),6:10 // Mill (D),6:12 // Cove,6:25"],
        {"1": "Ulm Hbf 6:00, Ulm Ost 6:03, Mill 6:10/6:12, Cove 6:25"},
    ),
    "numbers with a point": (
        ["Tog,6.01,6.03 // Alby,7.00,9.00 // Mill,7.20,9.20 // Cove,7.50,9.50"],
        {"6.01": "Alby 7:00, Mill 7:20, Cove 7:50", "6.03": "Alby 9:00, Mill 9:20, Cove 9:50"},
    ),
    "a halt named by its distance, with pairs of columns": (
        ["No,1,,3, // ,пр.,от.,пр.,от. // Alby,,6:00,,7:00 // 131 км,6:08,6:09,7:08,7:09 // "
         "Cove,6:20,,7:20,"],
        {"1": "Alby 6:00, 131 км 6:08/6:09, Cove 6:20",
         "3": "Alby 7:00, 131 км 7:08/7:09, Cove 7:20"},
    ),
    "trains more frequent than stations": (
        ["Alby,6:00,6:10,6:20 // Mill,6:25,6:35,6:45 // Cove,6:50,7:00,7:10"],
        {"06:00 from Alby": "Alby 6:00, Mill 6:25, Cove 6:50",
         "06:10 from Alby": "Alby 6:10, Mill 6:35, Cove 7:00",
         "06:20 from Alby": "Alby 6:20, Mill 6:45, Cove 7:10"},
    ),
}  # fmt: skip


@pytest.mark.parametrize("habit", HABITS)
def test_habits(habit):
    texts, expected = HABITS[habit]
    assert runs(read(*texts)) == expected


def test_the_order_of_stations_when_no_train_calls_everywhere():
    listing = read(
        "t,s,time // 1,Alby,6:00 // 1,Cove,6:20 // 1,Eden,6:40 // 2,Eden,7:00 // 2,Dale,7:10 // "
        "2,Cove,7:20 // 3,Alby,8:00 // 3,Bray,8:05 // 3,Dale,8:30"
    ).listing
    assert listing.stations == ("Alby", "Bray", "Cove", "Dale", "Eden")
    assert any('both "Bray" and "Cove"' in notice for notice in listing.notices)


def test_a_station_that_all_trains_pass_and_a_train_without_times():
    listing = read("No,1,3,5 // Alby,6:00,,7:00 // Mill,|,,| // Cove,6:25,,7:25").listing
    assert listing.stations == ("Alby", "Mill", "Cove")
    assert any('column C ("3"): no train has times' in notice for notice in listing.notices)


def test_service_days_in_a_row_and_in_tables():
    in_a_row = read("No,1,3 // Kör,M-F,Lö // Alby,6:00,6:00 // Mill,6:10,6:10 // Cove,6:25,6:25")
    assert in_a_row.listing.groups == (("Kör", "M-F", ("1",)), ("Kör", "Lö", ("3",)))
    table = "{} // No,{} // Alby,6:00,9:00 // Mill,6:10,9:10 // Cove,6:25,9:25"
    in_tables = read(table.format("Vardag", "1,3") + " //  // " + table.format("Helg", "5,7"))
    assert [group[1:] for group in in_tables.listing.groups] == [
        ("Vardag", ("1", "3")),
        ("Helg", ("5", "7")),
    ]


BRANCHES = (
    "t,s,time // 1,Alby,6:00 // 1,Mill,6:10 // 1,Cove,6:20 // 3,Alby,7:00 // 3,Mill,7:10 // "
    "3,Port,7:25"
)
FAULTS = {
    BRANCHES: "a network, not one line",
    "No,1 // Alby,6:00 // Mill,6:10 // Cove,6:20 //  // "
    "No,2 // Port,9:00 // Quay,9:10 // Rock,9:20": ('no train links "Port"'),
    "Day,Opens,Closes // Mon,9:00,17:00 // Tue,9:00,17:00 // Sat,10:00,16:00": "not a timetable",
    "Item,Price // Tea,2.50 // Coffee,3.10 // Cake,4.25 // Soup,5.50": "not a timetable",
    "Name,Mon,Tue,Wed // Ann,8:00,8:30,9:00 // Bert,9:00,8:00,8:15 // Carl,7:30,9:15,8:45 // "
    "Dora,8:45,7:45,9:30": "not a timetable",
    "name,age // Ann,31": "not a timetable",
    "train,departure,arrival // A,6:00,6:20 // B,7:00,7:20": "not a published timetable",
    "No,1,3 // Alby,6:00,7:00 // Mill,6:70,7:10 // Cove,6:25,7:25": (
        'row 3, column "B", value "6:70": this is not a time'
    ),
    "No,1,3 // Alby,6:00,7:00 // Mill,6:10,7:10 // Cove,6:05,7:25 // Dale,6:30,7:30": (
        'row 4, column "B", value "6:05": train "1" is at "Cove" before it leaves "Mill"'
    ),
}


@pytest.mark.parametrize("text", FAULTS)
def test_what_cannot_be_read_says_why(text):
    with pytest.raises(InputError) as error:
        read(text)
    assert FAULTS[text] in str(error.value)


def test_a_damaged_table_gives_a_problem_or_an_input_error():
    junk = ["", "00:00", "0", "24:00", "9999:59", "Mill", "dep", "1:00 +999", "½", "km", "9" * 30]
    rng, read_anyway = random.Random(1), 0
    for text in [*SAME_TRAINS.values()] * 6:
        rows = [row.split(",") for row in text.split(" // ")]
        for row in rng.choices(rows, k=rng.randint(1, 5)):
            row[rng.randrange(len(row))] = rng.choice(junk)
        with suppress(InputError):
            read_anyway += bool(import_timetable(upload("\n".join(map(",".join, rows)))).trains)
    assert read_anyway > 20


def test_a_branch_can_be_left_out():
    assert read(BRANCHES, leave_out=["Port"]).listing.stations == ("Alby", "Mill", "Cove")


def test_our_own_tables_are_not_taken_for_published_ones():
    tables = [path for path in ROOT.glob("sample_data/*/*.csv") if path.name != "calls.csv"]
    assert len(tables) > 5
    assert not any(map(is_published, [*tables, Upload("empty", b""), Upload("bad", b"PK\3\4")]))
