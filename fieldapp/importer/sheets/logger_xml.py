"""A logger's XML file to a sheet, by the makers' layouts in profiles/headers.toml."""

from xml.etree import ElementTree

from core.basics.files import decode
from core.basics.text import InputError, Message, shipped
from fieldapp.importer.sheets.cells import Sheet, SheetRow, add_row, check_size, tidy


def _header(root: ElementTree.Element, layout: dict[str, str], tag: str) -> str:
    about = next((each for each in root if each.tag.lower() == layout["about"].format(tag).lower()), None)
    return tag if about is None else f"{about.findtext(layout['name'], tag)} ({about.findtext(layout['unit'], '')})"


def read_xml(data: bytes) -> Sheet:
    text = decode(data)[0].lstrip()  # the makers' programs write ° in the PC's code page, whatever they declare
    maker, layout = next(
        ((maker, each) for maker, each in shipped("headers")["xml"].items() if f"<{each['root']}" in text), ("", None)
    )
    if layout is None or "<!DOCTYPE" in text:  # which could expand itself
        raise InputError("import.not-a-table")
    check_size(text.count(f"<{layout['row']}"), 2 * text.count("<"))
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise InputError("files.damaged", line=error.position[0], cause=str(error).partition(":")[0]) from None
    records = [{cell.tag: cell.text or "" for cell in record} for record in root.iter(layout["row"])]
    tags = list(records[0]) if records else []
    rows: list[SheetRow] = []
    add_row(rows, 0, [tidy(_header(root, layout, tag)) for tag in tags])
    for number, record in enumerate(records, 1):
        add_row(rows, number, [tidy(record.get(tag, "")) for tag in tags])
    return Sheet("", rows, Message("import.logger", maker=maker))
