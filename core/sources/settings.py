"""A source's settings as they are typed."""

import msgspec

from core.basics.text import InputError, half_width
from core.model.dialects import check_source
from core.model.keys import known_keys
from core.session import Source

LINE_ENDS = {"none": "", "cr": "\r", "lf": "\n", "crlf": "\r\n"}


def with_setting(source: Source, key: str, text: str) -> Source:
    """A copy with one setting changed, or with empty text taken away."""
    if key not in (known := known_keys(Source) - {"port", "dialect"}):
        raise InputError("sources.unknown-setting", key=key[:40], known=", ".join(sorted(known)))
    text, table = half_width(text).strip(), msgspec.to_builtins(source)
    value: object = (
        LINE_ENDS.get(text.lower(), text)
        if key == "line_end"
        else text.upper()
        if key in ("framing", "order")
        else text
    )
    table.pop(key, None)
    try:
        if key == "register" and text:
            value = int(text, 16 if text.lower().startswith("0x") else 10)
        elif key in ("column", "address", "function") and text.isascii() and text.isdigit():
            value = int(text)
        changed = msgspec.convert(table | ({key: value} if text else {}), Source, strict=False)
    except (ValueError, msgspec.ValidationError):
        raise InputError("sources.bad-setting", key=key, value=text[:40]) from None
    check_source(changed)
    return changed
