"""`fieldapp export`, and what it shares with `report`."""

import argparse
from pathlib import Path

from core.basics.files import check_output, write_output
from core.basics.text import InputError, t
from fieldapp.commands.common import Batch, add_paths, distinct_tests, say, tracked


def add_output(parser: argparse.ArgumentParser, about: str) -> None:
    add_paths(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=about)
    parser.add_argument("--force", action="store_true", help=t("export.force"))


def check_target(args: argparse.Namespace, *suffixes: str) -> None:
    """Before the work. The suffix also keeps --force away from a session file."""
    path = args.output
    try:
        check_output(path, replace=True)
        if path.suffix.lower() not in suffixes:
            raise InputError("export.wrong-suffix", known=" / ".join(suffixes), path=path)
        if path.exists() and not args.force:
            raise InputError("export.exists", path=path)
        if not path.parent.is_dir():
            raise InputError("export.no-folder", path=path.parent)
    except OSError as error:
        raise InputError("files.unwritable", path=path, cause=error.strerror) from None


def finish(args: argparse.Namespace, data: bytes, count: int) -> None:
    write_output(args.output, data, replace=args.force)
    say(t("export.written", path=args.output, n=count))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_output(parser, t("export.output"))
    parser.add_argument("--readings", action="store_true", help=t("export.readings"))
    parser.add_argument("--semicolon", action="store_true", help=t("export.semicolon"))


def run(args: argparse.Namespace) -> int:
    from fieldapp.export.ags4 import ags4
    from fieldapp.export.csv_out import readings_csv, results_csv
    from fieldapp.export.geojson import geojson

    check_target(args, ".csv", ".ags", ".geojson")
    other = {".ags": ags4, ".geojson": geojson}.get(args.output.suffix.lower())
    if other and (args.readings or args.semicolon):
        raise InputError("export.csv-only")
    batch = Batch(args.paths, progress=True)
    if not (tests := distinct_tests(batch)):
        raise InputError("export.no-tests")
    as_csv = readings_csv if args.readings else results_csv
    finish(args, other(tracked(tests)) if other else as_csv(tracked(tests), semicolon=args.semicolon), len(tests))
    return batch.status
