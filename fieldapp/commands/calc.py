import argparse

from core.arguments import typed_figures
from core.profile import method
from core.result import from_figures
from core.summary import summary
from core.text import t
from fieldapp import present
from fieldapp.commands.common import add_json, print_json, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("method", metavar="METHOD")
    parser.add_argument("figures", nargs="*", metavar="KEY=VALUE", help=t("cli.figures"))
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    profile = method(args.method)
    result = from_figures(typed_figures(profile, args.figures))
    if args.json:
        print_json(summary(result))
    else:
        say(f"{profile.title} ({profile.source_words})", *present.result_lines(result))
    return 0
