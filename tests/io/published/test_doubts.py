"""What is not surely a train or a station is named, or refused for the true reason, and the user
can say what it is."""

import pytest

from strsp2 import InputError, import_timetable
from strsp2.io.files.sources import Upload
from strsp2.io.published.reading import is_published, read_published
from tests.support.files import workbook
from tests.support.published import read, runs, upload

LINE = ("Alby", "Mill", "Cove")


def said(published):
    return "\n".join(published.listing.notices)


def refusal(text, **options):
    with pytest.raises(InputError) as error:
        read(text, **options)
    return str(error.value)


def rows(*lines):
    return " // ".join(lines)


def turned(text):
    return rows(*map(",".join, zip(*(row.split(",") for row in text.split(" // ")), strict=True)))


CLASSES, PLACES = ["Fast", "Goods", "Slow", "Goods", "Fast"], ["Alby", "Cove", "Mill", "Alby"]
NO_TIMES = {
    "numbers and places": rows(
        "nr,rodzaj,skąd,dokąd",
        *(f"{701 + n},{CLASSES[n % 5]},{PLACES[n % 4]},{PLACES[n % 3]}" for n in range(40)),
    ),
    "numbers that go past 59": rows(
        "Lp,Gattung,Anfang,Ende",
        *(f"{1010 + 3 * n},{CLASSES[n % 2]},{LINE[n % 3]},{LINE[n % 3 - 1]}" for n in range(25)),
    ),
    "numbers and seats": rows(
        "train,from,to,seats",
        *(f"{501 + n},{LINE[n % 2]},{LINE[1 - n % 2]},{120 + n % 3 * 20}" for n in range(30)),
    ),
    "routes": rows(
        "Numer,Typ,Trasa", "5100/1,IC,Alby - Cove", "51210,R,Alby - Mill", "51624,R,Mill - Cove",
        "52036,R,Cove - Dale", "52548,R,Dale - Eden",
    ),
}  # fmt: skip


@pytest.mark.parametrize("kind", NO_TIMES)
def test_a_list_of_train_numbers_is_refused_for_having_no_times(kind):
    assert "it has no times of day" in refusal(NO_TIMES[kind])
    assert not is_published(upload(NO_TIMES[kind]))


def test_one_train_in_digits_needs_a_heading_that_says_so():
    assert runs(read("Train,5 // Alby,600 // Mill,610 // Cove,625")) == {
        "5": "Alby 6:00, Mill 6:10, Cove 6:25"
    }


@pytest.mark.parametrize("kinds", [("Down", "Up"), ("Fast", "Slow", "Goods")])
def test_numbered_stations_beside_a_column_of_words(kinds):
    lines = [
        f"{kinds[n % len(kinds)]},{51 + n},{code},{6 + 2 * n}:{10 + minutes}"
        for n in range(6)
        for code, minutes in zip(["7", "31", "12", "90"][:: (-1) ** n], (0, 9, 20, 29), strict=True)
    ]
    assert read(rows(*lines)).listing.stations == ("7", "31", "12", "90")


def test_a_long_running_pattern_is_no_train():
    text = "Place,Elapsed // Alby,0:00 // Mill,1:10 // Cove,2:40"
    assert "taken for running times" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "Place,Offset 1 // Alby,0:00 // Mill,1:10 // Cove,2:40",
        "Place,Offset // Alby,0:12 // Mill,1:10 // Cove,2:40",
        "p,s,t // Offset,Alby,0:00 // Offset,Mill,1:10 // Offset,Cove,2:40",
    ],
)
def test_times_that_may_count_from_the_start_are_doubted(text):
    (notice,) = (line for line in read(text).listing.notices if "from the start" in line)
    assert "Offset" in notice


def test_a_refusal_offers_to_leave_out_a_sheet():
    day = [["No", "1", "3"], *([s, f"6:{at}0", f"7:{at}0"] for at, s in enumerate(LINE))]
    wagons = [["Wagon", "Loaded", "Taken", "Left", "Back"]]
    wagons += [[f"W{n}", f"{n}:00", f"{n}:30", f"{n}:50", f"{n + 2}:00"] for n in (6, 9, 11)]
    wagons[-1][-1] = "5:00"
    book = [Upload("t.xlsx", workbook(Day=day, Wagons=wagons))]
    with pytest.raises(InputError, match="leave out a sheet that is none, as sheet:Wagons"):
        read_published(book)
    assert read_published(book, leave_out=["sheet:Wagons"]).listing.stations == LINE


REPEATS = {
    "minutes": (",,,each hour at,", ":05", ":15", ":30"),
    "bare minutes": ("No,1,3,,9", "05", "15", "30"),
    "words": ("No,1,3,,9", "and", "hourly", "until"),
    "words with capitals": ("No,1,3,,9", "Dann", "Jede", "Stunde"),
    "a heading": ("No,1,3,then every hour until,9", "", "", ""),
    "one cell": ("No,1,3,,9", "", "every 60 min", ""),
}


@pytest.mark.parametrize("is_last", [False, True])
@pytest.mark.parametrize("kind", REPEATS)
def test_a_column_that_repeats_the_trains_is_named(kind, is_last):
    head, *cells = REPEATS[kind]
    parts = zip(LINE, ("05", "15", "30"), cells, strict=True)
    lines = [head, *(f"{s},6:{m},7:{m},{cell},19:{m}" for s, m, cell in parts)]
    text = rows(*(line.rpartition(",")[0] if is_last else line for line in lines))
    for table, place in ((text, "column D"), (turned(text), "row 4")):
        published = read(table)
        assert (published.listing.stations, len(runs(published))) == (LINE, 3 - is_last)
        assert place in said(published)
        assert "repeat" in said(published)


def test_trains_after_a_column_of_words_may_run_a_little_differently():
    text = "No,1,,9 // Alby,6:05,And,19:05 // Mill,6:15,Hourly,19:16 // Cove,6:30,Until,19:32"
    assert read(text).listing.stations == LINE


def test_a_row_of_words_in_a_list_of_stops_is_named():
    calls = [f"{n},{s},{n}:{at}0" for n in (6, 7, 19) for at, s in enumerate(LINE)]
    published = read(rows("t,s,time", *calls[:6], ",and every hour until,", *calls[6:]))
    assert 'row 8, column B ("and every hour until")' in said(published)


TWELVE_HOURS = rows(
    "Table 9,ALBY and COVE,{},,,,Sundays,", ",,,,,,From June,", "Miles,Down,{}",
    "0,Alby,712,1110,130,615,1020,240", "2,Mill,718,1116,136,621,1026,246",
    "5,Cove,727,1125,145,630,1035,255",
)  # fmt: skip


@pytest.mark.parametrize(
    ("first", "halves"),
    [("Weekdays", "am,am,pm,pm,am,pm"), ("", "am,am,pm,pm,am,pm"), ("Weekdays", "am,,pm,,am,pm")],
)
def test_a_day_s_heading_spans_its_columns_whose_trains_keep_their_times(first, halves):
    published = read(TWELVE_HOURS.format(first, halves))
    sundays = ("10:20 from Alby", "14:40 from Alby")
    assert ("Sundays", sundays) in [group[1:] for group in published.listing.groups]


def test_trains_that_a_twelve_hour_clock_puts_on_the_next_day_are_named():
    text = "Alby,712,1250,615,1020,240 // Mill,718,1258,621,1026,246 // Cove,727,107,630,1035,255"
    assert 'trains at "02:40" are listed after those of the evening' in said(read(text))


@pytest.mark.parametrize("mark", ["", ".", ":"])
@pytest.mark.parametrize("trains", [2, 4])
def test_a_train_that_runs_past_one_o_clock(mark, trains):
    lines = ["Down,am,pm,pm,pm", "Alby,7_12,12_50,3_05,6_15", "Mill,7_18,1_00,3_11,6_21"]
    lines += ["Cove,7_27,1_09,3_20,6_30"]
    text = rows(*(",".join(line.split(",")[: trains + 1]) for line in lines)).replace("_", mark)
    for table in (text, turned(text)):
        found = list(runs(read(table)).values())
        assert (len(found), found[1]) == (trains, "Alby 12:50, Mill 13:00, Cove 13:09")


DAY = ["No,1,3,5", "Alby,6:00,7:00,8:00", "Mill,6:10,7:10,8:10", "Cove,6:25,7:25,8:25"]


def test_a_row_at_either_end_that_few_trains_use_one_way_is_doubted():
    assert '"Goes back"' in said(read(rows(*DAY, "Goes back,6:34,,8:32")))
    assert '"Came in"' in said(read(rows(DAY[0], "Came in,,6:52,", *DAY[1:])))
    assert not said(read(rows(*DAY)))
    back = "No,2 // Dale,9:00 // Cove,9:09 // Mill,9:24"
    assert not said(read(rows(*DAY, "Dale,6:34,,8:34"), back))


TURNING = {
    "down the page": "No,5,7 // Alby,6:00,8:00 // Mill,6:10,8:10 // Cove,6:25,8:25 // "
    "Mill,6:40, // Alby,6:50,",
    "in a list": "t,s,a,d // 5,Alby,,6:00 // 5,Mill,,6:10 // 5,Cove,6:25, // 5,Mill,,6:40 // "
    "5,Alby,6:50, // 7,Alby,,8:00 // 7,Mill,,8:10 // 7,Cove,8:25,",
}
TURNING["across the page"] = turned(TURNING["down the page"])


@pytest.mark.parametrize("shape", TURNING)
def test_trains_that_turn_back_at_one_time_keep_the_first_leg_back(shape):
    published = read(TURNING[shape])
    assert runs(published) == {
        "5": "Alby 6:00, Mill 6:10, Cove 6:25",
        "5 (2)": "Cove 6:25, Mill 6:40, Alby 6:50",
        "7": "Alby 8:00, Mill 8:10, Cove 8:25",
    }
    assert "Left out" not in said(published)
    trains = import_timetable(upload(TURNING[shape])).trains
    assert [train.after for train in trains] == ["", "5", ""]


def test_trains_that_turn_back_and_call_only_where_they_started():
    published = read(
        "No,5,7 // Alby,6:00,8:00 // Mill,6:10,8:10 // Cove,6:25,8:25 // Alby,6:50,8:50"
    )
    assert runs(published)["7 (2)"] == "Cove 8:25, Alby 8:50"
    assert 'turn back at "Cove"' in said(published)


@pytest.mark.parametrize("other", ["Braşov", "Brasov", "BRASOV"])
def test_a_station_that_two_files_spell_with_other_accents(other):
    published = read("No,1 // Brașov,6:00 // Mill,6:10", f"No,2 // Mill,7:00 // {other},7:10")
    assert published.listing.stations == ("Brașov", "Mill")


def test_accents_tell_two_stations_of_one_table_apart():
    assert len(read("No,1 // Mühle,6:00 // Muhle,6:10 // Cove,6:20").listing.stations) == 3


def test_a_mark_may_be_joined_on_by_any_sign():
    published = read("列車,青川_発,松原_着,松原_発,港_着 // 1,6:00,6:10,6:12,6:25")
    assert runs(published) == {"1": "青川 6:00, 松原 6:10/6:12, 港 6:25"}


def test_the_user_says_that_a_row_is_a_station():
    text = rows(*DAY, "Dale,6:30,9:55,8:55")
    assert read(text).listing.stations == LINE
    for table, part in ((text, "row:5"), (turned(text), "column:E")):
        assert read(table, read_as=[f"{part}=station"]).listing.stations == (*LINE, "Dale")
    assert not said(read(rows(*DAY, "Dale,6:34,,8:32"), read_as=["row:5=station"]))


def test_the_user_says_that_a_column_is_a_train():
    text = "Halt,Owl,Lark // Alby,0:00,6:00 // Mill,0:10,6:10 // Cove,0:25,6:25"
    assert list(runs(read(text))) == ["Lark"]
    assert list(runs(read(text, read_as=["column:B=train"]))) == ["Owl", "Lark"]
    digits = "Halt,Lark // Alby,600 // Mill,610 // Cove,625"
    assert "column:C=train" in refusal(digits)
    assert list(runs(read(digits, read_as=["column:B=train"]))) == ["Lark"]


def test_the_user_says_which_names_and_figures_count():
    text = rows(
        ",,,,11,13,15", ",,,,Ant,Bee,Cat", ",,,,Steam,,Railcar", ",,,,Mo,Sa,",
        "Alby,ALB,0,,6:00,7:00,8:00", "Mill,MIL,4,3,6:10,7:10,8:10", "Cove,COV,9,,6:25,7:25,8:25",
    )  # fmt: skip
    parts = "column:B=station-name column:C=km column:D=tracks row:2=train-name row:3=type"
    listing = read(text, read_as=[*parts.split(), "row:4=days"]).listing
    assert listing.kilometres == {"ALB": 0, "MIL": 4, "COV": 9}
    assert listing.tracks == {"MIL": 3}
    assert [(t.name, t.type) for t in listing.trains][::2] == [("Ant", "Steam"), ("Cat", "Railcar")]
    assert ("Sa", ("Bee", "Cat")) in [group[1:] for group in listing.groups]


def test_the_user_says_what_the_columns_of_a_list_are():
    calls = [f"{n},R{n},{s},{at + 40},{n}:{at}0" for n in (6, 7) for at, s in enumerate(LINE)]
    listing = read(rows(*calls), read_as=["column:B=train-name", "column:D=station-name"]).listing
    assert (listing.stations, listing.trains[0].name) == (("40", "41", "42"), "R6")


@pytest.mark.parametrize(
    ("saying", "words"),
    [
        ("row:3=depot", "station-name"),
        ("row:3", "row:7=station"),
        ("row:9=station", "is empty"),
        ("row:2=station column:B=station", "cannot be read as you say"),
    ],
)
def test_what_cannot_be_so_is_an_error(saying, words):
    assert words in refusal(rows(*DAY), read_as=saying.split())


@pytest.mark.parametrize(
    ("head", "train"),
    [
        ("No,Alby,Mill,Cove", "T,{0}:00,{0}:10,{0}:25"),
        ("No,Stop,Time,To", "T,Alby,{0}:00,Cove // T,Mill,{0}:10,Cove // T,Cove,{0}:25,Cove"),
    ],
)
def test_far_too_many_trains_are_refused_before_they_are_read(monkeypatch, head, train):
    monkeypatch.setattr("strsp2.io.published.reading.MAX_TRAINS", 4)
    assert len(runs(read(rows(head, *map(train.format, range(6, 14)))))) == 8
    assert "limit of 4 trains" in refusal(rows(head, *map(train.format, range(6, 20))))
