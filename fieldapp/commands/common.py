"""What the commands share: many files, one bad one among them, and JSON."""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from core import store
from core.session import Session
from core.text import InputError, Message, Words, printable, t
from fieldapp.cli import BAD_INPUT

LONG_BATCH = 20


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=t("cli.json"))


def add_paths(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH", help=t("cli.paths"))


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, allow_nan=False))


def say(*lines: object) -> None:
    """Print lines that may hold users' text."""
    for line in lines:
        print(printable(str(line)))


def _complain(path: Path, cause: Words) -> None:
    print(printable(f"fieldapp: {path}: {cause}"), file=sys.stderr)


def explain_bad_file(path: Path, error: InputError) -> int:
    """Say why a file does not open, and where its last good copy is. Returns the exit status."""
    _complain(path, error.message)
    if not isinstance(error, store.LockedError) and (copy := store.good_copy(path)):
        _complain(path, Message("files.good-copy", path=copy))
    return BAD_INPUT


class Batch:
    """The sessions in some files and folders. A bad one is named on standard error and the rest are done."""

    def __init__(self, paths: Sequence[Path], *, progress: bool = False) -> None:
        self.status = 0
        self._progress = progress
        self.files: list[Path] = []
        for path in paths:
            found = store.session_files(path) if path.is_dir() else [path]
            if not found:
                self.complain(path, Message("files.no-tests"))
            self.files += found

    def complain(self, path: Path, cause: Words) -> None:
        _complain(path, cause)
        self.status = BAD_INPUT

    def _tracked(self) -> Iterator[Path]:
        if self._progress and len(self.files) >= LONG_BATCH and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track

            return iter(track(self.files, t("cli.reading"), console=Console(stderr=True), transient=True))
        return iter(self.files)

    def __iter__(self) -> Iterator[tuple[Path, Session]]:
        for path in self._tracked():
            try:
                session = store.load(path)
            except InputError as error:
                self.status = explain_bad_file(path, error)
            else:
                yield path, session
