"""CSV, TSV and other text to a sheet."""

import csv
import re
from collections.abc import Iterator

from core.basics.files import decode
from core.basics.text import InputError, Message
from fieldapp.importer.sheets.cells import Cell, Sheet, SheetRow, add_row, is_data, tidy

# In order of trust: commas and spaces also occur inside cells.
SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", "，": "comma", "、": "comma", " ": "space"}
ENCODINGS = {"utf-8-sig": "UTF-8", "cp932": "Shift_JIS", "cp1252": "Windows-1252"}
SAMPLE_LINES = 400
LONGEST_LINE = 20_000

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
    sample = [line for line in lines if line][:SAMPLE_LINES]
    counts = {each: sum(is_data(_cells(texts)) for _, texts in _records(sample, each)) for each in SEPARATORS}
    return next(each for each, count in counts.items() if 2 * count >= max(counts.values()))


def read_text(data: bytes) -> Sheet:
    text, encoding = decode(data)
    lines = text.rstrip("\x00\x1a").split("\n")
    if "\x00" in text.rstrip("\x00") or max(map(len, lines)) > LONGEST_LINE:
        raise InputError("import.not-a-table")
    separator = _separator(lines)
    rows: list[SheetRow] = []
    for number, texts in _records(lines, separator):
        if any(texts):
            add_row(rows, number, _cells(texts))
    name = Message(f"import.separator-{SEPARATORS[separator]}")
    source = Message("import.text", encoding=ENCODINGS.get(encoding, encoding.upper()), separator=name)
    return Sheet("", rows, source, separator=separator)
