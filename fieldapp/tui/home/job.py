"""The job: the names that go into every new test."""

from functools import partial

from core.basics.text import t
from core.model.profile import common_fields
from core.storage.job import JOB_KEYS, load_job, save_job
from fieldapp.tui.dialogs.keyboard import Keyboard
from fieldapp.tui.page import ListPage
from fieldapp.tui.widgets.rows import Entry, Row


class Job(ListPage):
    def heading(self) -> object:
        return t("home.job")

    def guide(self) -> object:
        return t("home.job-guide")

    def entries(self, width: int) -> list[Entry]:
        job = load_job()
        titles = {key: common_fields()[f"site.{key}"].title for key in JOB_KEYS}
        return [
            Row(title, job.get(key, t("app.not-set")), partial(self._ask, key, title)) for key, title in titles.items()
        ]

    async def _ask(self, key: str, title: object) -> None:
        if (text := await self.ask(Keyboard(title, load_job().get(key, "")))) is not None:
            save_job(key, text)
