"""The most memory that a process has held."""

from pathlib import Path


def peak_megabytes(pid: int) -> float:
    """From Linux's own record: a child's `ru_maxrss` would include its parent's memory."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    kibibytes = next((int(line.split()[1]) for line in lines if line.startswith("VmHWM")), 0)
    return kibibytes * 1024 / 1e6
