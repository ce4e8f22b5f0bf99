"""How long input beyond each limit takes to be refused by the command line, start-up included."""

import io
import json
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmarks.markdown import print_table
from benchmarks.memory import peak_megabytes
from strsp2.base.limits import HOUR
from strsp2.base.times import format_clock
from strsp2.io.files.grid import Sheet
from strsp2.io.files.workbook import write_workbook

_COMMANDS = {
    "trains": "solve trains --line line",
    "line": "solve trains --line line",
    "reports": "solve trains --line line --now 7:00 --reports reports",
    "feed": "gtfs feed --from a --to b --date 2026-01-01 --out out",
    "timetable": "import timetable --out out",
}
_SMALL = {"trains": b"train,direction,ready\nT,1,6:00", "line": b"from,to,p\nA,B,10"}


class Case(NamedTuple):
    """`role` is the file that it `makes`. The command must end with a message that `says` this."""

    role: str
    makes: Callable[[], bytes]
    says: str = "limit of"


def run() -> None:
    trains = "train,direction,ready,due\n" + "".join(
        f"T{i},1,06:30,07:00\n" for i in range(400_000)
    )
    sheet: Sheet = [["train", "direction"]]
    sheet += [[f"T{i}", 1] for i in range(50_000)]
    cases = {
        "400,000 trains, CSV": Case("trains", trains.encode),
        "50,000 trains, XLSX": Case("trains", lambda: write_workbook({"T": sheet})),
        "4,000,000 segments": Case("line", lambda: b"run_time\n" + b"1\n" * 4_000_000),
        "A table of 300 MB": Case("trains", lambda: bytes(300_000_000)),
        "A workbook that unpacks to 3 GB": Case("trains", _bomb),
        "A feed that unpacks to 3 GB": Case("feed", _bomb),
        "A workbook of 2,000,000 cells, as trains": Case("trains", _full_workbook),
        "The same, as a timetable": Case("timetable", _full_workbook),
        "A timetable of 4,000,000 cells, CSV": Case(
            "timetable", lambda: (b"1," * 1999 + b"1\n") * 2000
        ),
        "20,000 trains of one name, a list of stops": Case("timetable", _namesakes_in_a_list),
        "20,000 trains of one name, OuDia": Case("timetable", lambda: _oudia(1, 20_000)),
        "20,000 days of one name, OuDia": Case("timetable", lambda: _oudia(20_000, 1)),
        "3,000,000 empty trains, qETRC": Case("timetable", _empty_trains),
        "20,000 duplicate reports": Case(
            "reports", lambda: b"train,station,departure\n" + b"T,A,6:00\n" * 20_000, "more faults"
        ),
        "An overfull day of 1,000 trains": Case("timetable", lambda: _overfull(1000)),
    }
    header = ["Input", "Seconds", "CPU seconds", "Peak memory (MB)", "Message (kB)"]
    print_table(header, ([title, *_measure(case)] for title, case in cases.items()))


def _bomb() -> bytes:
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("stop_times.txt", "w", force_zip64=True) as entry,
    ):
        for _ in range(300):
            entry.write(bytes(10_000_000))
    return out.getvalue()


def _full_workbook() -> bytes:
    rows = (b"<row>" + b"<c><v>1</v></c>" * 400 + b"</row>") * 5000
    empty, out = zipfile.ZipFile(io.BytesIO(write_workbook({"T": []}))), io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in empty.namelist():
            part = empty.read(name).replace(b"<sheetData/>", b"<sheetData>%b</sheetData>" % rows)
            archive.writestr(name, part)
    return out.getvalue()


def _namesakes_in_a_list() -> bytes:
    calls = (
        f"T1,{station},{format_clock(5 * HOUR + 3 * train + 300 * at)}\n"
        for train in range(20_000)
        for at, station in enumerate(["Alby", "Mill", "Cove"])
    )
    return f"train,station,time\n{''.join(calls)}".encode()


def _oudia(days: int, trains: int) -> bytes:
    train = "Ressya.\nRessyabangou=1\nEkiJikoku=1;600,1;610/\n.\n"
    day = f"Dia.\nDiaName=Day\nKudari.\n{train * trains}.\n.\n"
    stations = "Eki.\nEkimei=A\n.\nEki.\nEkimei=B\n.\n"
    return f"FileType=OuDia.1.02\nRosen.\n{stations}{day * days}.\n".encode()


def _empty_trains() -> bytes:
    line = {"stations": [{"zhanming": "A"}, {"zhanming": "B"}]}
    return json.dumps({"line": line, "trains": [{}] * 3_000_000}).encode()


def _overfull(trains: int) -> bytes:
    """All start within two hours, on a line of twelve stations that are five minutes apart."""
    calls = (
        f"T{train},Stop {name},{format_clock(6 * HOUR + 2 * HOUR * train // trains + 300 * at)}\n"
        for train in range(trains)
        for at, name in enumerate("ABCDEFGHIJKL"[:: (-1) ** train])
    )
    return f"train,station,time\n{''.join(calls)}".encode()


def _measure(case: Case) -> list[str]:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as errors:
        for name, data in (_SMALL | {case.role: case.makes()}).items():
            Path(folder, name).write_bytes(data)
        command = [sys.executable, "-m", "strsp2", *_COMMANDS[case.role].split()]
        began, used, peak = time.perf_counter(), _cpu_of_children(), 0.0
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=errors)
        while process.poll() is None:
            peak = max(peak, peak_megabytes(process.pid))
            time.sleep(0.01)
        seconds, cpu = time.perf_counter() - began, _cpu_of_children() - used
        errors.seek(0)
        message = errors.read()
    if case.says not in message:
        raise RuntimeError(f'The message does not say "{case.says}": {message[-500:]}')
    return [f"{seconds:.1f}", f"{cpu:.1f}", f"{peak:.0f}", f"{len(message) / 1000:.1f}"]


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
