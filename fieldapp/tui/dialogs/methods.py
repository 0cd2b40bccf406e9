"""Choosing a method: the six of JGS 1319 first, the others behind them, and three questions for the unsure."""

from collections.abc import Sequence

from core.basics.text import Words, t
from core.model.definition import Method
from core.model.profile import all_methods
from fieldapp.tui.page import Choose, Option, Page
from fieldapp.tui.widgets.keys import Key

QUESTIONS = {
    "water": ("above", "below"),
    "place": ("surface", "hole"),
    "purpose": ("permeability", "soakaway", "aquifer", "liquefaction"),
}


def _options(methods: Sequence[Method]) -> list[Option[str]]:
    return [Option(each.id, f"{each.title}{'  (JGS 1319)' * each.jgs_1319}", Words(each.when)) for each in methods]


class _Methods(Choose[str]):
    def __init__(self, methods: Sequence[Method]) -> None:
        super().__init__(
            t("home.method"), _options([each for each in methods if each.jgs_1319]), guide=t("home.method-guide")
        )
        self._methods = methods

    def own_keys(self) -> list[Key]:
        return [Key(t("home.other-methods"), self._others, "o"), Key(t("home.help-choose"), self._narrow_down, "h")]

    async def _pick(self, heading: str, methods: Sequence[Method]) -> None:
        if picked := await self.ask(Choose(heading, _options(methods))):
            self.give(picked)

    async def _others(self) -> None:
        await self._pick(t("home.other-methods"), [each for each in self._methods if not each.jgs_1319])

    async def _narrow_down(self) -> None:
        methods = self._methods
        for question, answers in QUESTIONS.items():
            fitting = {
                answer: [each for each in methods if getattr(each, question) in (answer, "either")]
                for answer in answers
            }
            options = [Option(answer, t(f"home.{answer}")) for answer in answers if fitting[answer]]
            if len(options) > 1:
                if (answer := await self.ask(Choose(t(f"home.ask-{question}"), options))) is None:
                    return
                methods = fitting[answer]
        await self._pick(t("home.method"), methods)


async def choose_method(page: Page) -> str | None:
    return await page.ask(_Methods(all_methods()))
