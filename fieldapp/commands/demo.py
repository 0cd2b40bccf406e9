import argparse

from core.storage.settings import demo_folder
from fieldapp.tui.launch import launch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The demo takes only the shared options."""


def run(args: argparse.Namespace) -> int:
    from fieldapp.tui.demo import DemoApp

    return launch(DemoApp(args.data_dir / "demo" if args.data_dir else demo_folder()))
