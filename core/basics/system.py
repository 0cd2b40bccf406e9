"""Everything that differs between Linux, Android, macOS and Windows."""

import errno
import os
import signal
import string
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

ON_WINDOWS = os.name == "nt"
HELD_FOR_S = (0.01, 0.03, 0.1, 0.2, 0.4)  # the waits for a virus scanner or a viewer to let go of a file
_HELD_ERRORS = (5, 32, 33)  # Windows: access denied, sharing violation, lock violation
_handlers: list[object] = []  # Windows keeps only a pointer


def uptime() -> float:
    """Seconds on a clock that nobody can set, and that goes on during sleep."""
    if sys.platform == "win32":
        return time.monotonic()
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


def _rename_through(source: Path, target: Path) -> None:
    if sys.platform == "win32":
        import ctypes

        replace_existing, write_through = 0x1, 0x8
        if not ctypes.WinDLL("kernel32", use_last_error=True).MoveFileExW(
            str(source), str(target), replace_existing | write_through
        ):
            raise ctypes.WinError(ctypes.get_last_error())
    else:
        source.replace(target)


def replace_file(source: Path, target: Path) -> None:
    """Give a file the name of another. One that is briefly held is waited for."""
    for wait_s in (*HELD_FOR_S, None):
        try:
            return _rename_through(source, target)
        except OSError as error:
            if wait_s is None or not (getattr(error, "winerror", 0) in _HELD_ERRORS or error.errno == errno.EACCES):
                raise
            time.sleep(wait_s)
    return None


def sync_folder(folder: Path) -> None:
    """A new name is only safe once its folder is synced. Windows, and some cards, have no such call."""
    if sys.platform != "win32":
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def make_hidden_folder(folder: Path) -> None:
    """Never its parents: a missing one is a pulled card."""
    folder.mkdir(exist_ok=True)
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetFileAttributesW(str(folder), 0x2)


def own_folders() -> tuple[Path, Path]:
    """Where the app keeps its settings and its tests. Windows may clear AppData for a Python from its Store."""
    if ON_WINDOWS:
        return Path.home() / "fieldapp" / "config", Path.home() / "fieldapp"
    import platformdirs

    return platformdirs.user_config_path("fieldapp", appauthor=False), platformdirs.user_data_path(
        "fieldapp", appauthor=False
    )


def earlier_folders() -> list[Path]:
    """Where release 1 kept both on Windows, with the private places to which the Store's Python sent them."""
    if not (ON_WINDOWS and (local := os.environ.get("LOCALAPPDATA"))):
        return []
    private = Path(local).glob("Packages/PythonSoftwareFoundation.Python.*/LocalCache/Local/fieldapp")
    return [folder for folder in (Path(local) / "fieldapp", *private) if folder.is_dir()]


def drives() -> list[Path]:
    roots = [Path(f"{letter}:\\") for letter in string.ascii_uppercase] if ON_WINDOWS else []
    return [root for root in roots if root.exists()]


def on_closing(leave: Callable[[], None], left: threading.Event) -> None:
    """Call `leave` when the window is closed or the system shuts down. `left` is set once everything is saved."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: leave())
    if sys.platform == "win32":
        import ctypes

        def handle(event: int) -> bool:
            if event >= 2:  # close, log off or shut down; Windows ends the process as soon as this returns
                leave()
                left.wait(4.5)
            return event >= 2

        _handlers.append(handler := ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handle))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)


def prepare_terminal() -> None:
    """Before Textual is imported."""
    in_browser = "web_driver" in os.environ.get("TEXTUAL_DRIVER", "")
    if not (ON_WINDOWS or in_browser):
        # Under the kitty key protocol a long commit from an input method is garbled. Windows turns it on regardless,
        # and browser mode spells Esc in it.
        os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    elif ON_WINDOWS and in_browser:
        # A DLL that looks at standard input as it loads, as scipy's do, hangs while a thread is reading that.
        sys.stdin = sys.__stdin__ = os.fdopen(os.dup(0), encoding="utf-8")  # type: ignore[misc]
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)


def lower_priority() -> None:
    if sys.platform != "win32":
        os.nice(10)


def beep() -> None:
    """Beside the terminal's bell, which Windows often has turned off."""
    if sys.platform == "win32":
        import winsound

        with suppress(RuntimeError):
            winsound.MessageBeep(winsound.MB_ICONEXCLAMATION)


class Awake:
    """Keeps the screen on. A thread holds the request, since making it can take a second."""

    def __init__(self) -> None:
        self.failed = False
        self._release = threading.Event()

    def hold(self, wanted: bool) -> None:
        self._release.set()
        self.failed = False
        if wanted:
            self._release = threading.Event()
            threading.Thread(target=self._hold, args=(self._release,), daemon=True).start()

    def _hold(self, release: threading.Event) -> None:
        try:
            from wakepy import keep

            with keep.presenting(on_fail="error"):
                release.wait()
        except Exception:  # no desktop session, or a system that wakepy does not know
            self.failed = not release.is_set()
