"""Lines of plain text, and the widget that shows them."""

from collections.abc import Callable, Iterable

from rich.cells import cell_len, set_cell_size
from textual.content import Content
from textual.geometry import Size
from textual.widget import Widget

from core.basics.text import printable

Line = tuple[str, str]  # text and style


def shorten(text: object, width: int) -> str:
    line = printable(str(text))
    return line if cell_len(line) <= width else set_cell_size(line, max(width - 2, 0)) + ".."


def both_ends(left: object, right: str, width: int) -> str:
    """One text at each end of a line. The left one gives way."""
    room = width - cell_len(right)
    return set_cell_size(shorten(left, room - 1), room) + right


def content(lines: Iterable[Line]) -> Content:
    return Content("\n").join(Content.styled(text, style) if style else Content(text) for text, style in lines)


class Lines(Widget):
    """Shows what a function gives for its width and height, and repaints only when that has changed."""

    def __init__(
        self, source: Callable[[int, int], list[Line]], *, id: str, on_tap: Callable[[], object] | None = None
    ) -> None:
        super().__init__(id=id)
        self._source, self._on_tap = source, on_tap
        self._lines: list[Line] = []
        self._drawn_for = Size()

    def redraw(self) -> None:
        if self.size.width and (lines := self._source(*self.size)) != self._lines:
            self._lines = lines
            self.refresh()

    def on_click(self) -> None:
        if self._on_tap:
            self._on_tap()

    def render(self) -> Content:
        if self.size != self._drawn_for:
            self._drawn_for, self._lines = self.size, self._source(*self.size) if self.size.width else []
        return content(self._lines)
