import pandas as pd
import pytest

from strsp2 import InputError, Line, Segment
from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.services import read_specification, services_sheet
from strsp2.railway.services.service import Service
from tests.support.files import file

LINE = Line(
    [Segment(300, station_tracks=2, type_times={"Express": 240}), 300, 300],
    ["Alby", "Mill", "Heath", "Cove"],
)


@pytest.fixture
def read(tmp_path):
    def services_in(content):
        path = tmp_path / "services.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_specification(path, LINE).services

    return services_in


def test_only_the_interval_is_needed(read):
    assert read("every\n60\n2 h") == (Service("Service 1", 3600), Service("Service 2", 7200))
    frame = pd.DataFrame({"Interval (min)": [30], "From": ["cove"], "Type": ["express"]})
    specification = read_specification(frame, LINE)
    assert specification.services == (Service("Service 1", 1800, "Cove", type="Express"),)
    assert specification.legs[0][0][-1].route.destination == 0


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        (":05", 25_500),
        ("xx:05½", 25_530),
        ("5", 25_500),
        (":05:30", 25_530),
        ("8:05", 29_100),
        ("0805", 29_100),
    ],
)
def test_minutes_alone_are_in_the_hour_of_the_first_train(read, text, seconds):
    assert read(f"every,first,leaves\n120,7:20,{text}")[0].leaves == seconds


def test_a_last_train_after_midnight(read):
    (service,) = read("every,first,last\n60,5:30,0:30")
    assert (service.first, service.last) == (19_800, 88_200)


@pytest.mark.parametrize("as_text", [False, True])
def test_what_is_written_reads_back(read, as_text):
    services = (
        Service("=1+1", 1800, "Cove", "Mill", "Express", 0, 90, 300, 90_000, 0, 93_600, "007"),
        Service("Local", 3600),
    )
    assert read(write_csv(services_sheet(services, as_text))) == services


@pytest.mark.parametrize(
    ("column", "value", "remedy"),
    [
        ("every", "", "Give one such as 60 min"),
        ("every", "often", "Write a duration"),
        ("every", "0", "above 0"),
        ("every", "25", "does not divide the longest, 1 h"),
        ("every", "29:50", "Give 30 min, or choose another step"),
        ("every", "30 h", "at most 24 h"),
        ("service", "Local", "same name"),
        ("from", "Heath", "no loop"),
        ("to", "Cov", "nearest name"),
        ("type", "goods", '"Express"'),
        ("turnaround", "-1", "0 or more"),
        ("leaves", ":05:10", "Give 06:05:30"),
        ("leaves_back", "soon", "Write it as :05"),
        ("number", "Flyer", "such as 101"),
        ("number", "120", '"Local" also has a train 120'),
    ],
)
def test_a_fault_names_the_row_the_value_and_the_remedy(read, column, value, remedy):
    first = {"service": "Local", "every": "60", "number": "101"}
    frame = pd.DataFrame([first, {"service": "Other", "every": "60", column: value}])
    with pytest.raises(InputError) as error:
        read(frame.to_csv(index=False))
    (fault,) = error.value.faults
    assert (fault.row, fault.column, fault.value) == (3, column, value)
    assert remedy in fault.message


def test_limits(read):
    with pytest.raises(InputError, match="limit of 12"):
        read("every\n" + "60\n" * 13)
    with pytest.raises(InputError, match="trains in a cycle are over the limit"):
        read("every\n1\n24 h")
    with pytest.raises(InputError, match="no services"):
        read_specification([], LINE)


def test_a_total_under_the_table_is_no_service():
    table = file("service,every\nLocal,60\nFast,60\nTotal,120\n", "services.csv")
    wanted = read_specification(table, Line([600]))
    assert [service.name for service in wanted.services] == ["Local", "Fast"]
