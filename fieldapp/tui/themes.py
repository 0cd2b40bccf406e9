"""The two themes. Every pair of text and ground has a contrast of at least 7:1, which a test holds."""

from textual.theme import Theme

_SIGNALS = {
    "alert": "#ffe600",
    "collecting": "#d9d9d9",
    "changing": "#ffb3a7",
    "levelling": "#ffc966",
    "enough": "#003d80",
    "steady": "#004d1a",
}


def _theme(name: str, ink: str, paper: str) -> Theme:
    typing = {"input-cursor-background": ink, "input-cursor-foreground": paper, "input-selection-background": paper}
    variables = {"ink": ink, "paper": paper} | _SIGNALS | typing
    return Theme(
        name,
        primary=ink,
        foreground=ink,
        background=paper,
        surface=paper,
        panel=paper,
        dark=name == "dark",
        variables=variables,
    )


THEMES = {"sunlight": _theme("sunlight", "#000000", "#ffffff"), "dark": _theme("dark", "#ffffff", "#000000")}
