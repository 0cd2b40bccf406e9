"""The only code that touches session files.

Beside the files is a hidden folder with each one's lock and last good copy.
"""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from core.basics.files import cause, decode, read_bytes, safe_name, unused_path, write_atomically, write_output
from core.basics.text import InputError
from core.results.result import evaluate
from core.results.summary import summary
from core.session import Session
from core.storage import codec

if TYPE_CHECKING:
    from filelock import BaseFileLock

SIDE_FOLDER = ".fieldapp"
_DATED = re.compile(r"\d{4}-\d\d-\d\d_")
_STARTED, _ENDED = (re.compile(rf"{key}\s*=\s*\d") for key in ("started", "ended"))


class LockedError(InputError):
    def __init__(self) -> None:
        super().__init__("files.locked")


def load(path: Path) -> Session:
    return codec.loads(decode(read_bytes(path))[0])


def _encode(session: Session) -> bytes:
    result = None
    if session.stages and not session.running:
        with suppress(Exception):  # the observations are saved even if the arithmetic fails
            result = summary(evaluate(session))
    return codec.dumps(session, result).encode("utf-8", "replace")


def save_new(path: Path, session: Session) -> None:
    """Write a session that is not open. An existing file is never replaced."""
    write_output(path, _encode(session))


def session_files(folder: Path) -> list[Path]:
    """In order of name, which for the app's own files is the order of time."""
    try:
        names = os.listdir(folder)  # noqa: PTH208 - ten times as fast as iterdir for a thousand files
    except OSError:
        return []
    return [folder / name for name in sorted(names) if name.lower().endswith(".toml") and not name.startswith(".")]


def newest_files(folder: Path, count: int) -> list[Path]:
    """The last few that the app itself made, whose names begin with their date; failing those, any."""
    files = session_files(folder)
    return ([path for path in files if _DATED.match(path.name)] or files)[-count:]


def looks_running(path: Path) -> bool:
    """A look at the text alone, quick enough to try on every stored test."""
    try:
        text = decode(read_bytes(path))[0]
    except InputError:
        return False
    return len(_STARTED.findall(text)) > len(_ENDED.findall(text))


def _side(path: Path, suffix: str) -> Path:
    return path.parent / SIDE_FOLDER / f"{path.name}.{suffix}"


def good_copy(path: Path) -> Path | None:
    """The last save of a file, if that still opens."""
    try:
        load(copy := _side(path, "good"))
    except InputError:
        return None
    return copy


def restore(path: Path) -> Path:
    """Bring back the last good copy under a new name. The damaged file stays as it is."""
    restored = unused_path(path.parent, f"{path.stem}-restored", ".toml")
    write_output(restored, read_bytes(_side(path, "good")))
    return restored


def _stem(session: Session) -> str:
    parts = (
        f"{session.created:%Y-%m-%d_%H%M%S}" if session.created else "",
        safe_name(str(session.site.get("location", ""))),
    )
    return "_".join([*filter(None, parts), session.method])


def _signature(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_mtime_ns, status.st_size


def _take_lock(path: Path) -> "BaseFileLock":
    """The system drops the lock when its process dies. Raises OSError where none can be made."""
    from filelock import FileLock, Timeout

    (path.parent / SIDE_FOLDER).mkdir(exist_ok=True)
    lock = FileLock(_side(path, "lock"), timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise LockedError from None
    return lock


class OpenTest:
    """A session that this process alone may write. If a save fails it lives on in memory, with `trouble` set."""

    def __init__(self, path: Path, session: Session, lock: "BaseFileLock | None" = None, *, new: bool = False) -> None:
        self.path = path
        self.session = session
        self.trouble: str | None = None
        self._lock = lock
        self._new = new  # it has never been written
        self._named_here = new
        self._seen = None if new else _signature(path)

    @classmethod
    def open(cls, path: Path) -> "OpenTest":
        path, lock = path.resolve(), None
        read_bytes(path)  # so that no lock is made for what is not there
        with suppress(OSError):  # a read-only folder can still be read; each save tries the lock again
            lock = _take_lock(path)
        try:
            return cls(path, load(path), lock)
        except InputError:
            if lock:
                lock.release()
            raise

    @classmethod
    def create(cls, folder: Path, session: Session) -> "OpenTest":
        test = cls(unused_path(folder.resolve(), _stem(session), ".toml"), session, new=True)
        test.save()
        return test

    def save(self) -> bool:
        try:
            self._write(_encode(self.session))
        except (OSError, LockedError) as error:
            self.trouble = cause(error) if isinstance(error, OSError) else str(error)
            return False
        self.trouble = None
        return True

    def _write(self, data: bytes) -> None:
        if self._new:  # later, a missing folder is a pulled card, and must not be made anew on another disk
            self.path.parent.mkdir(parents=True, exist_ok=True)
        if self._lock is None:
            self._lock = _take_lock(self.path)
        if _signature(self.path) not in (None, self._seen):
            # Someone edited or damaged the file while it was open here. Their version is kept too.
            self.path.rename(unused_path(self.path.parent, f"{self.path.name}.changed", ".txt"))
        write_atomically(self.path, data)
        self._new, self._seen = False, _signature(self.path)
        with suppress(OSError):
            (self.path.parent / SIDE_FOLDER).mkdir(exist_ok=True)
            write_atomically(_side(self.path, "good"), data, sync=False)

    def save_in(self, folder: Path) -> None:
        """Go on in a new file in this folder. Raises InputError, and changes nothing, if that fails too."""
        other = OpenTest.create(folder, self.session)
        if other.trouble:
            other.close()
            raise InputError("files.unwritable", path=folder, cause=other.trouble)
        self.close()
        self.path, self._lock, self._seen, self._new, self.trouble = other.path, other._lock, other._seen, False, None

    def rename(self) -> None:
        """Put the location into the name of a file that was made here and holds no readings yet."""
        old = self.path
        if self._named_here and not self.session.stages and old.stem != _stem(self.session):
            with suppress(InputError, OSError):
                self.save_in(old.parent)
                for stale in (old, _side(old, "good"), _side(old, "lock")):
                    stale.unlink(missing_ok=True)

    def close(self) -> None:
        if self._lock:
            with suppress(OSError):
                self._lock.release()
        self._lock = None
