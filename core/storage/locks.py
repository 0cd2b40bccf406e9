"""One writer for each test. The system drops a lock when its process dies."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from core.basics.system import make_hidden_folder
from core.basics.text import InputError
from core.storage import settings
from core.storage.store import digest_of, side_file

if TYPE_CHECKING:
    from filelock import BaseFileLock


class LockedError(InputError):
    def __init__(self) -> None:
        super().__init__("files.locked")


def _take(path: Path) -> "BaseFileLock":
    from filelock import FileLock, Timeout

    lock = FileLock(path, timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise LockedError from None
    return lock


class Claim:
    """Two locks. One beside the file keeps out other users; one on the tablet outlasts a rename or a pulled card."""

    def __init__(self) -> None:
        self._beside: BaseFileLock | None = None
        self._on_tablet: BaseFileLock | None = None

    def take_on_tablet(self, folder: Path, identity: str | None) -> None:
        with suppress(OSError):
            settings.locks_folder().mkdir(parents=True, exist_ok=True)
            self._on_tablet = _take(settings.locks_folder() / digest_of(ascii((str(folder), identity)).encode()))

    def take_beside(self, path: Path) -> None:
        """Anew if it was deleted or the file has another name. Raises OSError where none can be made."""
        wanted = side_file(path, "lock")
        if self._beside and self._beside.lock_file == str(wanted) and wanted.exists():
            return
        self._release_beside()
        make_hidden_folder(wanted.parent)
        self._beside = _take(wanted)

    def _release_beside(self) -> None:
        if self._beside:
            with suppress(OSError):
                self._beside.release()
        self._beside = None

    def release(self) -> None:
        self._release_beside()
        if self._on_tablet:
            with suppress(OSError):
                self._on_tablet.release()
        self._on_tablet = None
