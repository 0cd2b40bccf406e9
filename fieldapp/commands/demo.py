import argparse

from core.basics.text import t
from core.storage.settings import demo_folder
from fieldapp.tui.launch import launch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--instrument", action="store_true", help=t("cli.instrument"))


def run(args: argparse.Namespace) -> int:
    from fieldapp.tui.demo import DemoApp

    return launch(DemoApp(args.data_dir / "demo" if args.data_dir else demo_folder(), instrument=args.instrument))
