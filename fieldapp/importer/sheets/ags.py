"""The soakaway tests of an AGS4 file as one sheet: a row for each reading, with its pit's figures beside it."""

import csv
from collections import defaultdict
from collections.abc import Iterator

from core.basics.files import decode
from core.basics.text import InputError, Message
from fieldapp.importer.sheets.cells import Sheet, SheetRow, add_row, check_size, tidy

PIT = {"ISAG_PLEN": "Pit length", "ISAG_PWID": "Pit width", "ISAG_DPTS": "Pit depth", "ISAG_PORO": "Voids"}
READING = {"ISAT_TIME": "Elapsed", "ISAT_DPTH": "Depth to water"}
AgsRecord = dict[str, str]


def _records(text: str) -> Iterator[tuple[str, str, int, AgsRecord]]:
    """The group, the kind of line, its number and its fields."""
    group, headings = "", list[str]()
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and (group in ("ISAG", "ISAT") or "GROUP" in line[:8]):
            try:
                kind, *fields = map(tidy, next(csv.reader([line])))
            except csv.Error as error:
                raise InputError("files.damaged", line=number, cause=error) from None
            group = fields[0] if kind == "GROUP" and fields else group
            headings = fields if kind == "HEADING" else headings
            yield group, kind, number, defaultdict(str, zip(headings, fields, strict=False))


def read_ags(data: bytes) -> Sheet:
    text = decode(data)[0]
    check_size(0, text.count(","))
    units: AgsRecord = {}
    pits: dict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
    readings = []
    for group, kind, number, record in _records(text):
        if kind == "UNIT":
            units |= record
        elif kind == "DATA" and group == "ISAG":
            pits[record["LOCA_ID"]][record["ISAG_TESN"]] = tuple(record[key] for key in PIT)
        elif kind == "DATA":
            readings.append((number, record))
            check_size(len(readings), 0)
    if not readings:
        raise InputError("import.no-soakaway")
    # Fills of a pit that changed between them cannot be one test.
    changed = {place for place, fills in pits.items() if len(set(fills.values())) > 1}
    headers = [f"{name} ({units.get(key, '')})" for key, name in (READING | PIT).items()]
    rows: list[SheetRow] = [(0, ["Location", "Stage", *headers])]
    for number, record in readings:
        place, fill = record["LOCA_ID"], record["ISAG_TESN"]
        name = f"{place} {fill}" if place in changed else place
        add_row(rows, number, [name, fill, *(record[key] for key in READING), *pits[place].get(fill, ())])
    return Sheet("", rows, Message("import.ags"))
