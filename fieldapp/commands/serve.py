import argparse
import socket
import sys
import threading
import webbrowser

from core.basics.text import InputError, t

DEFAULT_PORT = 8319


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=DEFAULT_PORT, help=t("cli.port"))
    parser.add_argument("--no-browser", action="store_true", help=t("cli.no-browser"))
    parser.add_argument("--demo", action="store_true", help=t("cli.demo"))


def _app_command(args: argparse.Namespace) -> list[str]:
    # -P keeps the current folder off the path, where anything named core or profiles would be taken for ours.
    words = [sys.executable, "-P", "-m", "fieldapp", *(["demo"] if args.demo else [])]
    words += ["--lang", args.lang] if args.lang else []
    return words + (["--data-dir", str(args.data_dir.resolve())] if args.data_dir else [])


def run(args: argparse.Namespace) -> int:
    try:
        from aiohttp import web

        from fieldapp.browser.server import LOOPBACK, make_server
    except ImportError:
        raise InputError("cli.needs-serve") from None
    try:
        listener = socket.create_server((LOOPBACK, args.port))
    except (OSError, OverflowError) as error:
        raise InputError("cli.cannot-listen", port=args.port, cause=error) from None
    port = listener.getsockname()[1]
    url = f"http://{LOOPBACK}:{port}/"
    print(t("cli.serving", url=url), flush=True)
    if not args.no_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    web.run_app(make_server(_app_command(args), port), sock=listener, print=None, shutdown_timeout=5)
    return 0
