"""Choosing a file or a folder by taps."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from core.basics.system import drives
from core.basics.text import t
from fieldapp.tui.dialogs.keyboard import Keyboard
from fieldapp.tui.page import Answering, ListPage
from fieldapp.tui.widgets.keys import Key
from fieldapp.tui.widgets.lines import shorten
from fieldapp.tui.widgets.rows import Entry, Row


class Browse(Answering[Path], ListPage):
    """With `suffixes` it gives a file, and without them a folder."""

    def __init__(self, heading: object, start: Path, suffixes: Sequence[str] = ()) -> None:
        super().__init__()
        self._heading, self._folder, self._suffixes = heading, start, suffixes

    def heading(self) -> object:
        return self._heading

    def guide(self) -> object:
        return self._folder

    def own_keys(self) -> list[Key]:
        here = [] if self._suffixes else [Key(t("app.this-folder"), lambda: self.give(self._folder), "n", main=True)]
        return [Key(t("app.type-path"), self._type, "t"), *here]

    def _go(self, folder: Path) -> None:
        self._folder = folder
        self.rows.page = self.rows.chosen = 0

    async def _type(self) -> None:
        if text := await self.ask(Keyboard(self._heading, f"{self._folder}{os.sep}")):
            self.give(Path(text.replace("\0", "")))

    def entries(self, width: int) -> list[Entry]:
        files: list[Path] = []
        folders: list[Path] = []
        with suppress(OSError):
            for path in sorted(self._folder.iterdir()):
                if not path.name.startswith(".") and (path.is_dir() or path.suffix.lower() in self._suffixes):
                    (folders if path.is_dir() else files).append(path)
        above = [self._folder.parent] if self._folder.parent != self._folder else drives()
        return [
            *(Row(shorten(path.name, width - 4), "", partial(self.give, path)) for path in files),
            *(Row(t("app.folder-above"), shorten(path, width - 4), partial(self._go, path)) for path in above),
            *(Row(shorten(f"{path.name}{os.sep}", width - 4), "", partial(self._go, path)) for path in folders),
        ]
