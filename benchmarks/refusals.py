"""How long input beyond each limit takes to be refused by the command line, start-up included."""

import io
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.markdown import print_table
from benchmarks.memory import peak_megabytes
from strsp2.io.files.grid import Sheet
from strsp2.io.files.workbook import write_workbook


def run() -> None:
    rows = "".join(f"T{i},1,06:30,07:00\n" for i in range(400_000))
    sheet: Sheet = [["train", "direction"]]
    sheet += [[f"T{i}", 1] for i in range(50_000)]
    cases: dict[str, tuple[str, Callable[[], bytes]]] = {
        "400,000 trains, CSV": ("trains", f"train,direction,ready,due\n{rows}".encode),
        "50,000 trains, XLSX": (
            "trains",
            lambda: write_workbook({"T": sheet}),
        ),
        "4,000,000 segments": ("line", lambda: b"run_time\n" + b"1\n" * 4_000_000),
        "A table of 300 MB": ("trains", lambda: bytes(300_000_000)),
        "A workbook that unpacks to 3 GB": ("trains", _bomb),
        "A feed that unpacks to 3 GB": ("feed", _bomb),
    }
    print_table(
        ["Input", "Seconds", "Peak memory (MB)"], ([t, *_refuse(*c)] for t, c in cases.items())
    )


def _bomb() -> bytes:
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("stop_times.txt", "w", force_zip64=True) as entry,
    ):
        for _ in range(300):
            entry.write(bytes(10_000_000))
    return out.getvalue()


def _refuse(role: str, make: Callable[[], bytes]) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        for name, data in ({"trains": b"direction\n1", "line": b"p\n1"} | {role: make()}).items():
            Path(folder, name).write_bytes(data)
        gtfs = "gtfs feed --from a --to b --date 2026-01-01 --out out"
        command = [
            sys.executable,
            "-m",
            "strsp2",
            *(gtfs if role == "feed" else "solve trains --line line").split(),
        ]
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)
        peak = 0.0
        while process.poll() is None:
            peak = max(peak, peak_megabytes(process.pid))
            time.sleep(0.01)
        seconds, message = time.perf_counter() - began, process.communicate()[1]
    if process.returncode != 2 or "limit of" not in message:
        raise RuntimeError(f"Not refused by name: {message}")
    return [f"{seconds:.1f}", f"{peak:.0f}"]
