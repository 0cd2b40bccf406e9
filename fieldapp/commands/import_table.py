import argparse
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

from core.basics.files import check_output
from core.basics.text import InputError, printable, t
from core.methods.arguments import parse_arguments
from core.model.definition import Method
from core.results.result import evaluate
from core.storage import store
from fieldapp.commands.common import add_json
from fieldapp.commands.show import print_result
from fieldapp.importer import Options, import_fields, import_table, importable
from fieldapp.importer.request import WORDS, flag

OPTIONS = [field.name for field in fields(Options)]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE", help=t("import.help-table"))
    parser.add_argument("method", metavar="METHOD")
    parser.add_argument("figures", nargs="*", metavar="KEY=VALUE", help=t("cli.figures"))
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.toml", help=t("import.help-output"))
    for option in OPTIONS:
        parser.add_argument(
            flag(option),
            choices=WORDS.get(option),
            metavar=None if option in WORDS else option.rpartition("_")[2].upper(),
            help=t(f"import.help-{option.replace('_', '-')}"),
        )
    add_json(parser)


def _figures(profile: Method, arguments: list[str]) -> dict[str, Any]:
    known = import_fields(profile)
    # The step's dimension is the gauge's, which only the table can tell, so it is passed on as typed.
    typed = known | {"step": profile.field("site.remarks")}
    return {known[key].id: value for key, value in parse_arguments(arguments, typed).items()}


def run(args: argparse.Namespace) -> int:
    figures = _figures(importable(args.method), args.figures)
    check_output(args.output, replace=False)
    options = Options(**{option: getattr(args, option) for option in OPTIONS})
    try:
        imported = import_table(args.table, args.method, figures, options)
    except InputError as error:
        raise InputError("files.in-file", file=args.table, cause=error.message) from None
    store.save_new(args.output, imported.session)
    lines = [t("import.understood", file=args.table), *(f"  {line}" for line in imported.understood), ""]
    print(*map(printable, lines), sep="\n", file=sys.stderr if args.json else sys.stdout)
    print_result(args.output, imported.session, evaluate(imported.session), as_json=args.json)
    return 0
