"""How long the site statistics and the data sheets take: python -m tests.benchmarks.reports"""

import io
import subprocess
import sys
import time
import tomllib
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldapp.cli import main
from tests.support.report_builders import minimal, saved, usual

TESTS = 1000
ROUNDS = 5
SITE_TARGET = 5.0  # times tomllib
SHEET_TARGET_S = 1.0
READ_ALL = (
    "import sys, tomllib, pathlib; [tomllib.loads(p.read_text('utf-8')) for p in pathlib.Path(sys.argv[1]).iterdir()]"
)


def best_times(*jobs, rounds=ROUNDS):
    """The jobs take turns, so that a busy machine slows them alike."""
    times = [[] for _ in jobs]
    for _ in range(rounds):
        for job, own in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            own.append(time.perf_counter() - start)
    return [min(own) for own in times]


def python(*arguments):
    return lambda: subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


def verdict(value, target):
    return "met" if value <= target else f"MISSED by {value / target - 1:.0%}"


def site(title, folder):
    def read():
        for path in folder.iterdir():
            tomllib.loads(path.read_text("utf-8"))

    def summarise():
        with redirect_stdout(io.StringIO()):
            main(["site", str(folder)])

    command = python("-m", "fieldapp", "site", folder)
    reading, working, bare, whole = best_times(read, summarise, python("-c", READ_ALL, folder), command)
    for how, base, taken in (("in one process", reading, working), ("whole command", bare, whole)):
        ratio = taken / base
        print(
            f"site, {title}, {how}: {taken:.2f} s, tomllib {base:.2f} s, {ratio:.1f} x, {verdict(ratio, SITE_TARGET)}"
        )


def report(title, folder, *sessions, rounds=ROUNDS):
    out = saved(folder, *sessions) / "out.pdf"
    (taken,) = best_times(
        python("-m", "fieldapp", "report", folder, "-o", out, "--force", "--lang", "ja"), rounds=rounds
    )
    judged = verdict(taken / len(sessions), SHEET_TARGET_S)
    print(f"report, {title}, whole command: {taken:.2f} s, {out.stat().st_size // 1000} kB, {judged}")


def run(scratch):
    places = [{"location": f"B-{n // 10}", "depth_m": n % 5 * 0.5} for n in range(TESTS)]
    recorded = [usual(seed=n, **place) for n, place in enumerate(places)]
    site("as the app saves them", saved(scratch / "app", *recorded))
    by_hand = [minimal(1e-6 * (1 + n % 17), **place) for n, place in enumerate(places)]
    for path in saved(scratch / "hand", *by_hand).iterdir():
        path.write_text(path.read_text("utf-8").partition("[result]")[0], "utf-8")
    site("hand-written, 12 readings", scratch / "hand")
    report("a usual test", scratch / "usual", usual())
    report("2,000 readings", scratch / "long", usual(count=2000))
    report("100 tests", scratch / "many", *recorded[:100], rounds=1)


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        run(Path(name))
