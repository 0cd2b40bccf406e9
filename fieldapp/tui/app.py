"""The app: the open tests, the clock that prompts for them, and the way from one screen to another."""

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType

from core.basics.text import InputError, language, set_language, t
from core.running.clock import Clock
from core.running.live import LiveTest
from core.session import Session
from core.storage import store
from core.storage.settings import Settings, rescue_folder
from core.storage.store import OpenTest
from fieldapp.tui.choice import Choose, Option
from fieldapp.tui.home.home import Home
from fieldapp.tui.home.trouble import SaveTrouble, offer_good_copy
from fieldapp.tui.page import Page
from fieldapp.tui.screens.checklist import Finish, Prepare
from fieldapp.tui.screens.measure import Measure
from fieldapp.tui.screens.result import ResultPage
from fieldapp.tui.screens.setup import SetUp
from fieldapp.tui.themes import THEMES
from fieldapp.tui.widgets.lines import shorten
from fieldapp.wording.result import name_of

RETRY_S = 3.0
RING_AGAIN_S = 20.0
RECENT = 5  # how far back to look for the last test, past damaged files and tests that never began


class FieldApp(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f9", "answer_due", priority=True),
        Binding("f8", "save_trouble", priority=True),
        Binding("ctrl+l", "repaint", priority=True),
        Binding("ctrl+q,ctrl+c", "leave", priority=True),
    ]
    is_demo = False
    tick_s = 1.0

    def __init__(self, folder: Path, clock: Clock | None = None, opened: OpenTest | None = None) -> None:
        super().__init__()
        self.folder, self.clock, self.settings = folder, clock or Clock(), Settings.load()
        self.tests = [LiveTest(opened, self.clock)] if opened else []
        self.crash: Exception | None = None
        self._rang: dict[LiveTest, tuple[float, float]] = {}  # the due time that was rung for, and when
        self._retried = 0.0
        self._searched = False
        self.animation_level = "none"
        for theme in THEMES.values():
            self.register_theme(theme)
        self.theme = self.settings.theme

    @property
    def page(self) -> Page:
        assert isinstance(self.screen, Page)
        return self.screen

    def on_mount(self) -> None:
        self.push_screen(self._page_for(self.tests[0]) if self.tests else Home())
        self.set_interval(self.tick_s, self.tick)

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        self.set_class(width < 80, "-narrow")
        self.set_class(height >= (46 if width < 80 else 36), "-tall")
        self.set_class(width < 60 or height < (40 if width < 80 else 24), "-small")

    def _page_for(self, test: LiveTest, *, finishing: bool = False) -> Page:
        if test.session.running:
            return Measure(test)
        if test.session.stages:
            return Finish(test) if finishing else ResultPage(test)
        return Prepare(test) if test.session.checklist and test.session.gauge else SetUp(test)

    def show(self, test: LiveTest, *, finishing: bool = False) -> None:
        """Go to where the test stands. Its other pages close; the pages of other tests wait underneath."""
        pages = [page for page in self.screen_stack if isinstance(page, Page)]
        own = next((index for index, page in enumerate(pages) if page.test is test), None)
        if own is None and not isinstance(self.screen, Measure):
            self.push_screen(self._page_for(test))
            return
        for _ in pages[own + 1 :] if own is not None else ():
            self.pop_screen()
        self.switch_screen(self._page_for(test, finishing=finishing))

    def go_back(self) -> None:
        """Under a test that was opened from the command line there is no Home yet."""
        if len(self.screen_stack) > 2:
            self.pop_screen()
        else:
            self.switch_screen(Home())

    def create(self, session: Session) -> LiveTest:
        session.demo = self.is_demo
        self.tests.append(test := LiveTest(OpenTest.create(self.folder, session), self.clock))
        return test

    def _adopt(self, path: Path) -> LiveTest:
        test = next((test for test in self.tests if test.file.path == path.resolve()), None)
        if test is None:
            self.tests.append(test := LiveTest(OpenTest.open(path), self.clock))
        return test

    async def open_file(self, path: Path) -> None:
        try:
            self.show(self._adopt(path))
        except InputError as error:
            if restored := await offer_good_copy(self.page, path, error):
                self.show(self._adopt(restored))

    def tidy_board(self) -> None:
        """At Home, only the tests that are running or unsaved stay open."""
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
                    self._adopt(path)
            self.tick()

    def last_session(self, but: LiveTest | None = None) -> Session | None:
        for path in reversed(store.newest_files(self.folder, RECENT)):
            with suppress(InputError):
                if (but is None or path.resolve() != but.file.path) and (session := store.load(path)).gauge:
                    return session
        return None

    def _due(self, but: LiveTest | None = None) -> list[LiveTest]:
        """The longest overdue first."""
        due = [test for test in self.tests if test is not but and test.is_due]
        return sorted(due, key=lambda test: test.due_s - test.elapsed)

    def alerts(self, but: LiveTest | None, width: int) -> list[str]:
        """One line each, for the header of whatever screen is showing."""
        alerts = [t("app.not-saved")] if any(test.file.trouble for test in self.tests) else []
        if due := self._due(but):
            names = shorten(", ".join(name_of(test.session) for test in due), width - 38)
            alerts.append(t("app.is-due", names=names))
        return alerts

    def answer_alert(self) -> None:
        if not self.action_answer_due():
            self.action_save_trouble()

    def action_answer_due(self) -> bool:
        if due := self._due(self.page.test if self.page.prompts_itself else None):
            self.show(due[0])
        return bool(due)

    def action_save_trouble(self) -> None:
        if any(test.file.trouble for test in self.tests) and not isinstance(self.screen, SaveTrouble):
            self.push_screen(SaveTrouble())

    def action_repaint(self) -> None:
        self.screen.refresh(repaint=True, layout=True)

    def retry_saves(self) -> None:
        self._retried = time.monotonic()
        for test in self.tests:
            if test.file.trouble and test.file.save():
                self.page.redraw()

    def tick(self) -> None:
        if not isinstance(self.screen, Page):
            return
        now = time.monotonic()
        if now - self._retried >= RETRY_S:
            self.retry_saves()
        for test in self._due():
            rung_for, rung_at = self._rang.get(test, (-1.0, 0.0))
            attended = self.page.test is test and (test.draft.text or test.draft.refill or test.draft.slot)
            if not attended and (rung_for != test.due_s or now - rung_at >= RING_AGAIN_S):
                self._rang[test] = (test.due_s, now)
                self.ring()
        self.page.tick()

    def ring(self) -> None:
        self.bell()
        if sys.platform == "win32":
            import winsound

            winsound.MessageBeep(winsound.MB_ICONEXCLAMATION)

    def switch_language(self) -> None:
        self.settings.language = "ja" if language() == "en" else "en"
        set_language(self.settings.language)
        self.settings.save()
        self.switch_screen(Home())

    def switch_theme(self) -> None:
        self.theme = self.settings.theme = "dark" if self.theme == "sunlight" else "sunlight"
        self.settings.save()

    def action_leave(self) -> None:
        """Closing loses nothing: a running test goes on by the clock, and an unsaved one is rescued on the way out."""
        self.exit()

    async def confirm_leaving(self) -> None:
        if any(test.file.trouble for test in self.tests):
            self.action_save_trouble()
        elif not self.tests or await self.page.ask(
            Choose(
                t("home.quit"),
                [Option(False, t("home.stay")), Option(True, t("home.quit"))],
                text=[t("home.quit-running")],
            )
        ):
            self.exit()

    def _handle_exception(self, error: Exception) -> None:
        """Textual has no public hook for this. Whatever went wrong, the tests are saved first."""
        self.crash = self.crash or error
        for test in self.tests:
            if test.session.running or test.file.trouble:
                with suppress(Exception):
                    test.file.save()
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        """In place of a traceback, `launch` says where the data are."""
        self._exit_renderables.clear()
