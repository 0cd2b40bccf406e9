"""Opening the page in the tablet's browser, over the whole screen where the browser allows that."""

import os
import shutil
import subprocess
import webbrowser
from contextlib import suppress
from pathlib import Path

from core.storage.settings import config_file

ON_PATH = ("chromium", "chromium-browser", "google-chrome", "microsoft-edge", "msedge", "chrome")
INSTALLED = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")


def full_screen_command(url: str) -> list[str] | None:
    """For Edge, Chrome or Chromium. With a profile of its own, since one that is already running ignores the flags."""
    roots = filter(None, map(os.environ.get, ("ProgramFiles(x86)", "ProgramFiles")))
    installed = (str(path) for root in roots for tail in INSTALLED if (path := Path(root, tail)).exists())
    if (browser := next(filter(None, map(shutil.which, ON_PATH)), None) or next(installed, None)) is None:
        return None
    flags = ["--start-fullscreen", "--no-first-run", "--autoplay-policy=no-user-gesture-required"]
    return [browser, f"--app={url}", f"--user-data-dir={config_file('browser')}", *flags]


def open_page(url: str, *, full_screen: bool) -> None:
    if full_screen and (command := full_screen_command(url)):
        with suppress(OSError):
            if (
                subprocess.call(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
                == 0
            ):
                return
    webbrowser.open(url)
