"""Words from the app to its page in a browser. They travel inside the terminal's output, as a private sequence."""

import re
from urllib.parse import quote, unquote

_SIGNAL = re.compile(rb"\x1b\]7701;([a-z]+);([!-~]*?)\x1b\\")


def signal_sequence(name: str, value: str) -> str:
    return f"\x1b]7701;{name};{quote(value, errors='replace')}\x1b\\"


def take_signals(output: bytes) -> tuple[bytes, list[tuple[str, str]]]:
    """The output without them, and each one's name and value."""
    return _SIGNAL.sub(b"", output), [(name.decode(), unquote(value)) for name, value in _SIGNAL.findall(output)]
