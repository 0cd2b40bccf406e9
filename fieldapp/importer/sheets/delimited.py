"""CSV, TSV and other text to a sheet."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

from core.basics.files import decode
from core.basics.text import InputError, Message
from fieldapp.importer.sheets.cells import Cell, Sheet, SheetRow, add_row, check_size, is_data, shown, tidy

# In order of trust: commas and spaces also occur inside cells.
SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", "，": "comma", "、": "comma", " ": "space"}
ENCODINGS = {"utf-8-sig": "UTF-8", "cp932": "Shift_JIS", "cp1252": "Windows-1252"}
SAMPLE_LINES = 400
LONGEST_LINE = 20_000
OTHER_ENCODINGS = ("cp932", "euc_jp", "gbk", "big5", "cp949", "cp1250", "cp1251", "cp1252", "cp874")

# What another script becomes in the two code pages that are guessed at.
_GARBLED = re.compile(r"[\uff61-\uff9f]{2}|[\xa1-\xff]{3}")
# A space does not part a word from its bracket, a date from its time, or a time from its AM.
_GAP = re.compile(r"(?<!\s)\s++(?![(\[]|[AP]M\b)", re.IGNORECASE)
_DATE_GAP = re.compile(r"(\d[-/.]\d\d?[-/.]\d{1,4}) (?=\d\d?:)")


def _spaced(line: str) -> list[str]:
    line = _DATE_GAP.sub("\\1T", tidy(line))
    words = _GAP.split(line)
    # Headers of several words can be told apart only by the wider gaps between them.
    return re.split(r"\s{2,}", line) if "  " in line and not is_data(list(words)) else words


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        yield from enumerate(map(_spaced, lines), 1)
        return
    done = 0
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield done + 1, cells
            done = reader.line_num
    except csv.Error:  # a stray quotation mark must not swallow the lines after it
        for index in range(done, len(lines)):
            yield index + 1, next(csv.reader([lines[index]], delimiter=separator, skipinitialspace=True))


def _cells(texts: list[str]) -> list[Cell]:
    return [tidy(text) for text in texts]


def _separator(lines: list[str]) -> str:
    filled = [line for line in lines if line]
    sample = filled[:: len(filled) // SAMPLE_LINES + 1]
    counts = {each: sum(is_data(_cells(texts)) for _, texts in _records(sample, each)) for each in SEPARATORS}
    return next(each for each, count in counts.items() if 2 * count >= max(counts.values()))


def _other_readings(data: bytes) -> Iterator[tuple[str, str]]:
    line = next(line for line in data.splitlines() if not line.isascii())
    for name in OTHER_ENCODINGS:
        with suppress(UnicodeDecodeError):
            yield name, shown(line.decode(name))


def read_text(data: bytes, encoding: str | None) -> Sheet:
    text, name = decode(data, encoding)
    lines = text.rstrip("\x00\x1a").split("\n")
    if "\x00" in text.rstrip("\x00") or max(map(len, lines)) > LONGEST_LINE:
        raise InputError("import.not-a-table")
    separator = _separator(lines)
    check_size(0, len(lines) + text.count(separator) * (separator != " "))
    rows: list[SheetRow] = []
    for number, texts in _records(lines, separator):
        if any(texts):
            add_row(rows, number, _cells(texts))
    parted = Message(f"import.separator-{SEPARATORS[separator]}")
    source = Message("import.text", encoding=ENCODINGS.get(name, name.upper()), separator=parted)
    garbled = not encoding and not name.startswith("utf") and _GARBLED.search(text)
    return Sheet("", rows, source, separator=separator, other_readings=tuple(_other_readings(data)) if garbled else ())
