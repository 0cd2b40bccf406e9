"""What the app offers when a file cannot be saved or read."""

from pathlib import Path

from core.basics.text import InputError, t
from core.storage import settings, store
from fieldapp.tui.dialogs.browse import Browse
from fieldapp.tui.page import Choose, ListPage, Option, Page
from fieldapp.tui.widgets.rows import Entry, Row, Text


class SaveTrouble(ListPage):
    def heading(self) -> object:
        return t("app.not-saved-title")

    def entries(self, width: int) -> list[Entry]:
        if not (unsaved := self.board.unsaved):
            return [Text(t("app.all-saved"), "bold"), *(Text(test.file.path) for test in self.board.tests)]
        own = settings.rescue_folder()
        return [
            Text(t("files.unwritable", path=unsaved[0].file.path, cause=unsaved[0].file.trouble)),
            Text(t("app.in-memory")),
            Text(),
            Row(t("app.save-on-tablet"), own, lambda: self._save_in(own)),
            Row(t("app.save-elsewhere"), "", self._choose_folder),
            Row(t("app.try-again"), "", self.board.retry_saves),
        ]

    def _save_in(self, folder: Path) -> None:
        for test in self.board.unsaved:
            test.file.save_in(folder)

    async def _choose_folder(self) -> None:
        if folder := await self.ask(Browse(t("app.save-elsewhere"), Path.home())):
            self._save_in(folder)


async def offer_good_copy(page: Page, path: Path, error: InputError) -> Path | None:
    """Say why a file does not open. If its last good copy is taken, that is the new file."""
    if isinstance(error, store.LockedError) or store.good_copy(path) is None:
        await page.tell(path, error)
        return None
    options = [Option(True, t("app.restore"), t("app.restore-detail"))]
    return store.restore(path) if await page.ask(Choose(path.name, options, text=[path, error])) else None
