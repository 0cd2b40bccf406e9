"""Running the app, and making sure on the way out that every test is somewhere on disk."""

import os
import signal
import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from core.basics.text import InputError, printable, t
from core.storage import codec, settings
from core.storage.open_test import OpenTest

if TYPE_CHECKING:
    from fieldapp.tui.app import FieldApp

# Under the kitty key protocol a long commit from an input method is garbled. This must precede importing Textual.
if sys.platform != "win32":
    os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")


def _say(text: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        print(printable(text), file=sys.stderr)


def _rescue(file: OpenTest) -> None:
    """If neither its own folder nor the tablet's takes it, try the temporary one; failing that, print it."""
    file.save()
    if file.in_memory_only:
        with suppress(InputError):
            file.keep_in(Path(tempfile.gettempdir()))
    if file.in_memory_only:
        _say(t("cli.unsaved"))
        print(codec.dumps(file.session), file=sys.stderr)


def _report_crash(error: Exception) -> None:
    _say(t("cli.crashed", error=repr(error)))
    with suppress(OSError):
        settings.rescue_folder().mkdir(parents=True, exist_ok=True)
        log = settings.rescue_folder() / "last-error.txt"
        log.write_text("".join(traceback.format_exception(getattr(error, "error", error))), encoding="utf-8")
        _say(t("cli.details-at", path=log))


def launch(app: "FieldApp") -> int:
    # A closed window or a shutdown should also pass through the rescue below.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: app.exit())
    try:
        app.run()
    finally:
        unsaved = [test.file for test in app.board.tests if test.file.trouble]
        for file in unsaved:
            _rescue(file)
        if app.crash:
            _report_crash(app.crash)
        for test in app.board.tests:
            if (app.crash or test.file in unsaved) and not test.file.in_memory_only:
                _say(t("cli.saved-at", path=test.file.kept_at))
            test.file.close()
    return 1 if app.crash else 0
