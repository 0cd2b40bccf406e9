"""The PDF report. Each sheet is described as plain data, which report.typ lays out; no text is ever read as markup."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from core.files import cause
from core.session import Session
from core.text import InputError, language, printable
from fieldapp.report.sheet import data_sheet
from fieldapp.report.site_sheet import site_sheet
from fieldapp.report.typesetter import Typesetter

TEMPLATE = Path(__file__).with_name("report.typ")
_LONG_WORD = re.compile(r"[^\s\u3000-\u9fff]{31,}")
_POWER = re.compile(r"(?<=[\d,] )([cm]?m)([23])\b")


def _for_print(value: Any) -> Any:
    """Without control codes, with raised powers in units, and with places to break a very long word."""
    if isinstance(value, dict):
        return {key: _for_print(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_for_print(each) for each in value]
    if not isinstance(value, str):
        return value
    text = "\n".join(map(printable, value.splitlines()))
    text = _POWER.sub(lambda unit: unit[1] + "²³"[int(unit[2]) - 2], text)
    return _LONG_WORD.sub(lambda word: "\u200b".join(re.findall(".{1,6}", word[0])), text)


def pdf(tests: Sequence[tuple[Path, Session]], progress: Callable[[int, int], None] = lambda *_: None) -> bytes:
    """Data sheets, after a site summary if there are several. `progress` is told the steps done and their total."""
    if not tests:
        raise InputError("export.no-tests")
    steps = len(tests) + 1  # the last is the typesetting
    try:
        with TemporaryDirectory(prefix="fieldapp-") as folder:
            typesetter = Typesetter(Path(folder))
            sheets = [site_sheet(tests)] if len(tests) > 1 else []
            for done, (path, session) in enumerate(tests, 1):
                sheets.append(data_sheet(path, session, typesetter))
                progress(done, steps)
            report = json.dumps({"lang": language(), "sheets": _for_print(sheets)})
            data = typesetter.compile(TEMPLATE.read_bytes(), {"report": report})
    except OSError as error:
        raise InputError("report.failed", cause=cause(error)) from None
    progress(steps, steps)
    return data
