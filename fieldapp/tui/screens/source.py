"""The instrument that takes the readings: its port and its dialect, with the live value to prove them."""

from functools import partial
from typing import get_args, get_type_hints

from core.basics.text import t
from core.model.dialects import dialects
from core.running.live import LiveTest
from core.session import Source
from core.sources.ports import agree_to, list_ports
from core.sources.settings import with_setting
from fieldapp.tui.dialogs.asking import ask_text
from fieldapp.tui.page import Answering, Choose, Option, Page, TestPage
from fieldapp.tui.widgets.keys import Key
from fieldapp.tui.widgets.rows import Entry, Row

OFFERED = {
    "baud": ("1200", "2400", "4800", "9600", "19200", "38400", "115200"),
    "framing": ("8N1", "7E1", "7O1", "7N2", "8N2", "8E1", "8O1"),
    "unit": ("mm", "cm", "m", "kPa", "bar", "g", "kg"),
    "column": ("1", "2", "3"),
    **{key: get_args(get_type_hints(Source)[key]) for key in ("type", "order")},
}


async def ask_port(page: Page, current: str = "") -> str | None:
    ports = [Option(port, port, description) for port, description in list_ports()]
    if port := await ask_text(page, t("sources.port"), ports, current, t("sources.port-guide")):
        agree_to(port)
    return port


async def choose_source(page: Page, test: LiveTest) -> bool:
    """Nothing is sent until the operator has named the dialect."""
    old, weighs = test.session.source, test.kind.gauge.reads == "mass"
    if not (port := await ask_port(page, old.port if old else "")):
        return False
    fitting = {
        name: each
        for name, each in dialects().items()
        if each.reader != "nmea" and (weighs or each.reader != "balance")
    }
    options = [Option(name, each.name, name) for name, each in fitting.items()]
    if not (name := await page.ask(Choose(t("sources.dialect"), options, guide=t("sources.dialect-guide")))):
        return False
    test.session.source, test.session.plan.timing = Source(port=port, dialect=name), "times"
    test.save()
    return True


async def ask_agreement(page: Page, port: str) -> None:
    options = [Option(False, t("sources.not-now")), Option(True, t("sources.agree", port=port))]
    if await page.ask(Choose(t("sources.title"), options, text=[t("sources.agree-text", port=port)])):
        agree_to(port)


async def show_source(page: Page, test: LiveTest) -> None:
    if test.session.source or await choose_source(page, test):
        await page.ask(SourcePage(test))


class SourcePage(Answering[None], TestPage):
    def heading(self) -> object:
        return t("sources.title")

    def guide(self) -> object:
        return self.test.sensor.status if self.test.sensor else ""

    def entries(self, width: int) -> list[Entry]:
        if (source := self.session.source) is None:
            return []
        dialect = dialects()[source.dialect]
        rows: list[Entry] = [Row(dialect.name, source.port, partial(choose_source, self, self.test))]
        for key in (*dialect.settings, "baud", "framing", *(("scale", "offset") if dialect.settings else ())):
            value, usual = getattr(source, key), getattr(dialect, key, None)
            shown = value if value is not None else t("sources.usual", value=usual) if usual else t("app.not-set")
            rows.append(Row(t(f"sources.key-{key}"), shown, partial(self._ask, source, key)))
        return rows

    def own_keys(self) -> list[Key]:
        return [Key(t("sources.by-hand"), self._by_hand, "x"), Key(t("app.ok"), self.leave, "n", main=True)]

    def _by_hand(self) -> None:
        self.session.source = None
        self.test.save()
        self.leave()

    async def _ask(self, source: Source, key: str) -> None:
        value, offered = getattr(source, key), [Option(each, each) for each in OFFERED.get(key, ())]
        if (
            text := await ask_text(self, t(f"sources.key-{key}"), offered, "" if value is None else str(value))
        ) is not None:
            self.session.source = with_setting(source, key, text)
            self.test.save()
