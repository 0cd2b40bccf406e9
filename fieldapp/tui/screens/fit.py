"""The unsaturated parameters of a ring test with a probe. Leaving the page cancels a fit that is under way."""

import asyncio
import json
import sys
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from tempfile import TemporaryFile

import msgspec

from core.basics.text import Words, t
from core.running.live import LiveTest
from core.storage import codec
from core.unsaturated.charts import charts
from core.unsaturated.estimate import Fit
from core.unsaturated.stored import store_fit, stored_fit
from fieldapp.tui.page import TestPage
from fieldapp.tui.widgets.keys import Key
from fieldapp.tui.widgets.rows import Block, Entry, Text
from fieldapp.wording.plot import draw
from fieldapp.wording.result import fit_lines

PACKAGES = Path(__file__).parents[3]  # the child starts here, so that a folder named core elsewhere is not imported


class FitPage(TestPage):
    def __init__(self, test: LiveTest) -> None:
        super().__init__(test)
        self._fit = stored_fit(self.session)
        self._progress = (0, 100)
        self._failure: object = ""
        self._back = Key(t("app.back" if self._fit else "app.cancel"), self.leave, "escape")

    def heading(self) -> object:
        return t("outcome.fit-title")

    def guide(self) -> object:
        if self._fit or self._failure:
            return t("outcome.fit-kept") if self._fit else ""
        return t("outcome.fit-running", done=self._progress[0], most=self._progress[1])

    def back_key(self, label: str = "app.back") -> Key:
        return self._back

    def entries(self, width: int) -> list[Entry]:
        if self._fit:
            return [
                *map(Text, fit_lines(self._fit)),
                *(Block(["", *draw(chart, width, 11)]) for chart in charts(self._fit)),
            ]
        done = (width - 2) * self._progress[0] // self._progress[1]
        return [Text(self._failure, "bold")] if self._failure else [Block([f"[{'█' * done:<{width - 2}}]"])]

    def on_mount(self) -> None:
        if self._fit is None:
            self.run_worker(self._run())

    async def _run(self) -> None:
        command = (sys.executable, "-m", "fieldapp.tui.screens.fit_process")
        with TemporaryFile() as session:
            session.write(codec.dumps(self.session).encode("utf-8", "replace"))
            session.seek(0)
            with Popen(command, cwd=PACKAGES, stdin=session, stdout=PIPE, stderr=DEVNULL) as process:
                assert process.stdout
                try:
                    while line := await asyncio.to_thread(process.stdout.readline):
                        self._receive(json.loads(line))
                finally:
                    process.kill()
        self._failure = self._failure or ("" if self._fit else t("outcome.fit-failed"))
        self.redraw()

    def redraw(self) -> None:
        self._back.relabel(t("app.back" if self._fit or self._failure else "app.cancel"))
        super().redraw()

    def _receive(self, message: dict[str, object]) -> None:
        if "progress" in message:
            self._progress = msgspec.convert(message["progress"], tuple[int, int])
        elif "error" in message:
            self._failure = Words(msgspec.convert(message["error"], dict[str, str]))
        else:
            self._fit = msgspec.convert(message["fit"], Fit)
            store_fit(self.session, self._fit)
            self.test.save()
        self.redraw()
