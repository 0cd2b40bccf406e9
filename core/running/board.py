"""The tests that are open in this process, and the folder that holds the rest."""

from contextlib import suppress
from pathlib import Path

from core.basics.text import InputError
from core.running.clock import Clock
from core.running.live import LiveTest
from core.session import Session
from core.storage import store
from core.storage.settings import rescue_folder
from core.storage.store import OpenTest

RECENT = 5  # how far back to look for the last test, past damaged files and tests that never began


class Board:
    def __init__(self, folder: Path, clock: Clock, opened: OpenTest | None = None, *, is_demo: bool = False) -> None:
        self.folder, self.clock, self.is_demo = folder, clock, is_demo
        self.tests = [LiveTest(opened, clock)] if opened else []
        self._searched = is_demo  # earlier practice is not taken up again

    def create(self, session: Session) -> LiveTest:
        session.demo = self.is_demo
        self.tests.append(test := LiveTest(OpenTest.create(self.folder, session), self.clock))
        return test

    def open(self, path: Path) -> LiveTest:
        test = next((test for test in self.tests if test.file.path == path.resolve()), None)
        if test is None:
            self.tests.append(test := LiveTest(OpenTest.open(path), self.clock))
        return test

    def tidy(self) -> None:
        """Only the tests that are running or unsaved stay open."""
        for test in [test for test in self.tests if not (test.session.running or test.file.trouble)]:
            test.file.close()
            self.tests.remove(test)

    def stored_files(self) -> list[Path]:
        """A test that was rescued onto the tablet stands in for the older file of its name."""
        folders = [self.folder] if self.is_demo else [self.folder, rescue_folder()]
        by_name = {path.name: path for folder in folders for path in store.session_files(folder)}
        return [by_name[name] for name in sorted(by_name)]

    def find_running(self) -> None:
        """Take up the tests that were running when the app last stopped, unless another process has them."""
        if not self._searched:
            self._searched = True
            for path in filter(store.looks_running, self.stored_files()):
                with suppress(InputError):
                    self.open(path)

    def last_session(self, but: LiveTest | None = None) -> Session | None:
        for path in reversed(store.newest_files(self.folder, RECENT)):
            with suppress(InputError):
                if (but is None or path.resolve() != but.file.path) and (session := store.load(path)).gauge:
                    return session
        return None

    def due(self, but: LiveTest | None = None) -> list[LiveTest]:
        """The longest overdue first."""
        due = [test for test in self.tests if test is not but and test.is_due]
        return sorted(due, key=lambda test: test.due_s - test.elapsed)

    @property
    def unsaved(self) -> list[LiveTest]:
        return [test for test in self.tests if test.file.trouble]

    def retry_saves(self) -> bool:
        """Whether any test that was unsaved is now saved."""
        return sum(test.file.save() for test in self.unsaved) > 0
