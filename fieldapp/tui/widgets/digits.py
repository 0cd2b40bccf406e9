"""Block digits and letters that can be read from two metres. Textual's own are thin strokes."""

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
    " ": ". . . . .",
    "A": ".##. #..# #### #..# #..#",
    "B": "###. #..# ###. #..# ###.",
    "C": ".## #.. #.. #.. .##",
    "D": "###. #..# #..# #..# ###.",
    "E": "### #.. ##. #.. ###",
    "F": "### #.. ##. #.. #..",
    "G": ".### #... #.## #..# .###",
    "H": "#.# #.# ### #.# #.#",
    "I": "### .#. .#. .#. ###",
    "J": "..# ..# ..# #.# .#.",
    "K": "#..# #.#. ##.. #.#. #..#",
    "L": "#.. #.. #.. #.. ###",
    "M": "#...# ##.## #.#.# #...# #...#",
    "N": "#..# ##.# #.## #..# #..#",
    "O": ".##. #..# #..# #..# .##.",
    "P": "###. #..# ###. #... #...",
    "Q": ".##. #..# #..# #.#. .#.#",
    "R": "###. #..# ###. #.#. #..#",
    "S": ".### #... .##. ...# ###.",
    "T": "### .#. .#. .#. .#.",
    "U": "#.# #.# #.# #.# ###",
    "V": "#.# #.# #.# #.# .#.",
    "W": "#...# #...# #.#.# ##.## #...#",
    "X": "#.# #.# .#. #.# #.#",
    "Y": "#.# #.# .#. .#. .#.",
    "Z": "### ..# .#. #.. ###",
    ",": ". . . # #",
    "_": "... ... ... ... ###",
    "/": "..# ..# .#. #.. #..",
    "✓": "....# ...## #.##. ###.. .#...",
    "↘": "#.... .#..# ..#.# ...## .####",
    "…": "..... ..... #.#.# ..... .....",
    "→": "..#.. ..##. ##### ..##. ..#..",
}
HEIGHT = 5


# The cells across for a dot, and the half cells down for a dot on a bar and for one between bars.
_SIZES = ((4, 4, 4), (4, 4, 3), (3, 3, 3), (3, 3, 2), (2, 2, 2), (2, 2, 1), (1, 1, 2), (2, 1, 1), (1, 1, 1))


def big(text: str, width: int, height: int = HEIGHT) -> list[str]:
    """So many rows, in the largest blocks that leave a margin. No rows if it does not fit or has other signs."""
    if not text or any(char not in _GLYPHS for char in text):
        return []
    glyphs = [_GLYPHS[char].split() for char in text]
    dots, gaps = sum(len(glyph[0]) for glyph in glyphs), len(text) - 1
    for across, bar, between in _SIZES:
        gap = min((width - dots * across) // max(gaps, 1), max(across - 1, min(across, 2)))
        spare = 2 * height - 3 * bar - 2 * between
        if gap >= (across + 1) // 2 * bool(gaps) and spare >= (2 if height >= HEIGHT else 1):
            rows = [
                ("." * gap).join("".join(dot * across for dot in glyph[row]) for glyph in glyphs)
                for row in range(HEIGHT)
            ]
            blank = ["." * len(rows[0])]
            halves = [row for index, row in enumerate(rows) for _ in range(between if index % 2 else bar)]
            halves = blank * ((spare + 1) // 2) + halves + blank * (spare // 2)
            return [
                "".join(" ▀▄█"[(upper == "#") + 2 * (lower == "#")] for upper, lower in zip(top, bottom, strict=True))
                for top, bottom in zip(halves[::2], halves[1::2], strict=True)
            ]
    return []
