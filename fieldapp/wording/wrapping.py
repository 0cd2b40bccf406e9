"""Wrapping English and Japanese alike, for screens and printed text."""

import re

from rich.cells import cell_len, chop_cells

from core.basics.text import printable

# Japanese may break between any two characters, but not before a closing mark or after an opening one.
_UNBREAKABLE = re.compile(r"[（「]?(?:[^\s\u3000-\uffff]+|[\u3000-\uffff])[、。）」ーっゃゅょ]*\s*|\s+")


def wrap(text: object, width: int) -> list[str]:
    width = max(width, 2)
    lines = [""]
    for word in _UNBREAKABLE.findall(printable(str(text))):
        for piece in chop_cells(word, width) if cell_len(word.rstrip()) > width else [word]:
            if cell_len(lines[-1] + piece.rstrip()) > width:
                lines.append("")
            lines[-1] += piece
    return [line.rstrip() for line in lines]


def bulleted(text: object, width: int, bullet: str) -> list[str]:
    """The later lines are indented to clear the bullet."""
    lines = wrap(text, width - len(bullet))
    return [(" " * len(bullet) if index else bullet) + line for index, line in enumerate(lines)]
