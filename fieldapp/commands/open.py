import argparse
from pathlib import Path

from core import store
from core.settings import tests_folder
from core.text import InputError
from fieldapp.commands.common import explain_bad_file
from fieldapp.launch import launch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")


def run(args: argparse.Namespace) -> int:
    try:
        opened = store.OpenTest.open(args.file)
    except InputError as error:
        return explain_bad_file(args.file, error)
    from fieldapp.app import FieldApp

    return launch(FieldApp(args.data_dir or tests_folder(), opened=opened))
