"""Small files made in memory."""

import io
import zipfile

import openpyxl
import pytest
from hypothesis import strategies as st

from strsp2 import InputError, read_problem
from strsp2.base.fields import tidy_text
from strsp2.io.files.sources import Upload

ODD_NAMES = ["<b>x</b>", "![a](b)", "%{x}", "$x$", "=1+1", "007", "NA", "a`b", "</script>", "'@x"]
NAMES = st.one_of(
    st.sampled_from([*ODD_NAMES, "Total", "train", "-", "s", "1", "2", '="x"', "a,b;c", "default"]),
    st.text(max_size=8).map(tidy_text).filter(bool),
)
LOOPS = "from,to,run_time,station_tracks\nAlby,Mill,4,2\nMill,Halt,3,\nHalt,Cove,6,\n"
LINE = "from,to,run_time\nAlby,Mid,4\nMid,Börde,6\n"


def file(content, name):
    if content is None or not isinstance(content, str | bytes):
        return content
    return Upload(name, content.encode() if isinstance(content, str) else content)


def read(trains="direction\n1\n", line=LINE, closures=None, calls=None, **options):
    tables = file(trains, "trains.csv"), file(line, "line.csv"), file(closures, "closures.csv")
    return read_problem(*tables, calls=file(calls, "calls.csv"), **options)


def refusal(*tables, **named):
    with pytest.raises(InputError) as caught:
        read(*tables, **named)
    return caught.value


def notices(problem):
    return "\n".join(problem.notices)


def workbook(**sheets):
    """A cell given as (value, number format) gets that format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row, 1):
                value, style = cell if isinstance(cell, tuple) else (cell, None)
                made = page.cell(number, column, value)
                made.number_format = style or made.number_format
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def claiming(size, archive):
    """The archive, with its last entry declaring that it unpacks to `size` bytes."""
    at = archive.rindex(b"PK\x01\x02") + 24
    return archive[:at] + size.to_bytes(4, "little") + archive[at + 4 :]


FEED = {
    "stops.txt": "stop_id,stop_name\na,Alby\nb,Brook\nc,Cove\nd,Dale\n",
    "routes.txt": "route_id,route_type\nrail,2\nbus,3\n",
    "calendar.txt": (
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
        "week,1,1,1,1,1,0,0,20260302,20260331\n"
    ),
    "trips.txt": "route_id,service_id,trip_id\nrail,week,out\nrail,week,back\n",
    "stop_times.txt": (
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
        "out,06:00:00,06:00:00,a,1\nout,06:04:00,06:05:00,b,2\nout,06:11:00,06:12:00,c,10\n"
        "out,06:20:00,06:20:00,d,11\n"
        "back,06:05:00,06:05:00,c,1\nback,06:12:00,06:12:00,b,2\nback,06:15:00,06:15:00,a,3\n"
    ),
}
