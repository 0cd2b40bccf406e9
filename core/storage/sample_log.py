"""The raw samples of a test, appended to a CSV file beside it."""

import os
from contextlib import suppress
from pathlib import Path

HEADING = "stage,t_s,value,unit,stable\n"
TAIL_BYTES = 1_000_000  # far more than is ever logged between two saves
LogRow = tuple[int, float, float, str | None, bool]


def log_path(session_file: Path) -> Path:
    return session_file.with_suffix(".samples.csv")


def append_samples(session_file: Path, rows: list[LogRow], *, sync: bool) -> bool:
    """Whether they were written. They then survive a kill, and with `sync` a power cut."""
    text = "".join(
        f"{stage},{t_s:.2f},{value!r},{unit or ''},{int(stable)}\n" for stage, t_s, value, unit, stable in rows
    )
    try:
        with log_path(session_file).open("a+b") as file:
            if size := file.seek(0, os.SEEK_END):
                file.seek(size - 1)
            start = HEADING if not size else "" if file.read(1) == b"\n" else "\n"  # after a line that was cut short
            file.write((start + text).encode("ascii"))
            file.flush()
            if sync:
                os.fsync(file.fileno())
    except OSError:
        return False
    return True


def last_samples(session_file: Path) -> list[LogRow]:
    """The end of the log, without any damaged line."""
    try:
        with log_path(session_file).open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - TAIL_BYTES))
            lines = file.read().decode("ascii", "replace").splitlines()[1:]
    except OSError:
        return []
    rows: list[LogRow] = []
    for line in lines:
        with suppress(ValueError):
            stage, t_s, value, unit, stable = line.split(",")
            rows.append((int(stage), float(t_s), float(value), unit or None, bool(int(stable))))
    return rows
