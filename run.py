"""Start fieldapp from a checkout: `python run.py [ARGUMENTS]`, or `python run.py test` for the tests.

The first use makes a virtual environment in .venv and needs the network. No later use does.
"""

import compileall
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "installed.txt"


def install() -> None:
    """Everything is installed at once, browser mode and tests included, while there is a network."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() == wanted:
        return
    print("Setting up fieldapp. This needs the network, once.", file=sys.stderr)
    if not STAMP.exists() or not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, clear=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", ".[test]"], cwd=ROOT, stdout=sys.stderr) == 0:
        STAMP.write_text(wanted)
        for package in ("core", "fieldapp"):  # as pip does for the rest, so that even the first start is quick
            compileall.compile_dir(ROOT / package, quiet=2)
    elif STAMP.exists():
        print("Could not update; going on with what is installed.", file=sys.stderr)
    else:
        sys.exit("Set-up failed. Check the network and run this again; docs/tablet.md has an offline way.")


def main(arguments: list[str]) -> int:
    install()
    if arguments[:1] == ["test"]:
        return subprocess.call(
            [str(PYTHON), "-m", "pytest", "-n", "auto", "--maxprocesses=4", *arguments[1:]], cwd=ROOT
        )
    command = [str(PYTHON), "-P", "-m", "fieldapp", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that signals reach the app itself
    return subprocess.call(command)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this is where an older Python is told so
        sys.exit("fieldapp needs Python 3.11 or newer.")
    sys.exit(main(sys.argv[1:]))
