"""Block digits that can be read from two metres. Textual's own are thin strokes."""

_GLYPHS = {
    "0": "### #.# #.# #.# ###",
    "1": "##. .#. .#. .#. ###",
    "2": "### ..# ### #.. ###",
    "3": "### ..# ### ..# ###",
    "4": "#.# #.# ### ..# ..#",
    "5": "### #.. ### ..# ###",
    "6": "### #.. ### #.# ###",
    "7": "### ..# ..# ..# ..#",
    "8": "### #.# ### #.# ###",
    "9": "### #.# ### ..# ###",
    ":": ". # . # .",
    ".": ". . . . #",
    "-": ".. .. ## .. ..",
    "+": "... .#. ### .#. ...",
    "e": "### #.. ##. #.. ###",
    "<": "..# .#. #.. .#. ..#",
}
HEIGHT = 5


def big(text: str, width: int, height: int = HEIGHT) -> list[str]:
    """The text in the largest blocks that fit."""
    glyphs = [_GLYPHS[char].split() for char in text]
    dots = sum(len(glyph[0]) for glyph in glyphs)
    sizes = ((4, 2, 2), (3, 2, 2), (2, 1, 2), (2, 1, 1))  # cells across and down for a dot, and between digits
    fitting = (
        size for size in sizes if dots * size[0] + (len(text) - 1) * size[2] <= width and HEIGHT * size[1] <= height
    )
    across, down, gap = next(fitting, (1, 1, 1))
    rows = (
        (" " * gap).join(glyph[row].replace("#", "█" * across).replace(".", " " * across) for glyph in glyphs)
        for row in range(HEIGHT)
    )
    return [row for row in rows for _ in range(down)]
