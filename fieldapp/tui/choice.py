"""Pick lists and notices."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from core.basics.text import t
from fieldapp.tui.page import Answering, ListPage
from fieldapp.tui.widgets.rows import Entry, Row, Text

T = TypeVar("T")


@dataclass(frozen=True)
class Option(Generic[T]):
    value: T
    title: object
    detail: object = ""


class Choose(Answering[T], ListPage):
    def __init__(
        self,
        heading: object,
        options: Sequence[Option[T]],
        *,
        guide: object = "",
        text: Sequence[object] = (),
        current: object = None,
    ) -> None:
        super().__init__()
        self._heading, self._options, self._guide, self._text = heading, options, guide, text
        self.rows.reload(next((index for index, option in enumerate(options) if option.value == current), None))

    def heading(self) -> object:
        return self._heading

    def guide(self) -> object:
        return self._guide

    def entries(self, width: int) -> list[Entry]:
        paragraphs = [entry for text in self._text for entry in (Text(text), Text())]
        return [*paragraphs, *(Row(each.title, each.detail, partial(self.give, each.value)) for each in self._options)]


class Notice(Choose[None]):
    def __init__(self, heading: object, paragraphs: Sequence[object]) -> None:
        super().__init__(heading, [Option(None, t("app.ok"))], text=paragraphs)
