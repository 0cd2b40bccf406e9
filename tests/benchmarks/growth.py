"""How whole commands grow with ten times the readings: python -m tests.benchmarks.growth (Linux only)"""

import os
import subprocess
import tempfile
import time
from math import exp
from pathlib import Path

from msgspec.structs import replace

from tests.support.report_builders import usual
from tests.support.samples import written
from tests.support.terminal import FIELDAPP, ROOT

KINDS = ("ring", "cased-hole", "tube", "pumping-well", "sounding-hole")


def logged(name, count):
    """A usual test, read every second."""
    session = usual(name, count=3)
    first, depth = session.stages[0].readings[0], session.gauge.reads == "depth"
    values = (
        round(50 + 40 * exp(-n / count), 2) if depth else 60.0 if session.gauge.reads == "flow" else n
        for n in range(count)
    )
    session.stages[0].readings = [replace(first, t_s=float(n), value=value) for n, value in enumerate(values)]
    return session


def cost(*arguments):
    """Seconds and MB."""
    start = time.perf_counter()
    process = subprocess.Popen([*FIELDAPP, *arguments], stdout=subprocess.DEVNULL, cwd=ROOT)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1024


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for kind in KINDS:
            few, many = (
                cost("replay", written(folder / "a.toml", logged(kind, n)), "--json")[0] for n in (2000, 20_000)
            )
            print(f"replay, {kind}: {few:.1f} s, then {many:.1f} s: {many / few:.1f} times (at most 12)")
        sizes = [
            cost("report", written(folder / "a.toml", logged("ring", n)), "-o", folder / f"{n}.pdf")[1]
            for n in (2000, 20_000, 100_000)
        ]
        print(f"report: {sizes[0]:.0f} MB, {sizes[1]:.0f} MB: {sizes[1] / sizes[0]:.2f} times (at most 2);", end=" ")
        print(f"100,000 readings: {sizes[2]:.0f} MB (at most 1000)")
