"""The AGS4 file format: ASCII fields, and groups that declare their own units, types and abbreviations."""

import re
from datetime import datetime
from typing import Any

AgsRow = dict[str, Any]

DATE, SECOND, MILLISECOND = "yyyy-mm-dd", "yyyy-mm-ddThh:mm:ss", "yyyy-mm-ddThh:mm:ss.sss"
_TEST_KEY = "LOCA_ID,ID FGHG_TOP,2DP,m FGHG_BASE,2DP,m FGHG_TESN,X"
# heading,type,unit in the dictionary's order. Its 1DP l/s would turn these flows into 0.0, so they are 3SCI.
HEADINGS = {
    "PROJ": "PROJ_ID,ID PROJ_NAME,X PROJ_LOC,X PROJ_CLNT,X PROJ_CONT,X PROJ_MEMO,X",
    "TRAN": f"TRAN_ISNO,X TRAN_DATE,DT,{DATE} TRAN_PROD,X TRAN_STAT,X TRAN_AGS,X TRAN_RECV,X TRAN_DLIM,X TRAN_RCON,X "
    "TRAN_REM,X",
    "ABBR": "ABBR_HDNG,X ABBR_CODE,X ABBR_DESC,X",
    "TYPE": "TYPE_TYPE,X TYPE_DESC,X",
    "UNIT": "UNIT_UNIT,X UNIT_DESC,X",
    "LOCA": "LOCA_ID,ID LOCA_GL,2DP,m LOCA_REM,X LOCA_LAT,DMS LOCA_LON,DMS LOCA_LLZ,X",
    "FGHG": f"{_TEST_KEY} FGHG_TDIA,0DP,mm FGHG_DATE,DT,{DATE} FGHG_TYPE,PA FGHG_CNFG,PA FGHG_METH,X FGHG_PRWL,2DP,m "
    "FGHG_HEAD,3DP,m FGHG_FLOW,3SCI,l/s FGHG_IPRM,2SCI,m/s FGHG_REM,X FGHG_ENV,X FGHG_OPER,X TEST_STAT,X",
    "FGHI": f"{_TEST_KEY} FGHI_INST,X FGHI_TYPE,X FGHI_DETL,X",
    "FGHS": f"{_TEST_KEY} FGHS_STG,0DP FGHS_STTM,DT,{SECOND} FGHS_ENTM,DT,{SECOND} FGHS_HEAD,3DP,m "
    "FGHS_FLOW,3SCI,l/s FGHS_IPRM,2SCI,m/s FGHS_REM,X",
    "FGHT": f"{_TEST_KEY} FGHI_INST,X FGHT_TIME,DT,{MILLISECOND} FGHT_TYPE,PA FGHS_STG,0DP FGHT_DURN,T,hh:mm:ss "
    "FGHT_RDNG,U FGHT_UNIT,PU FGHT_REM,X",
    "ISAG": f"LOCA_ID,ID ISAG_TESN,X ISAG_DATE,DT,{DATE} ISAG_DURN,T,hh:mm:ss ISAG_PWID,2DP,m ISAG_PLEN,2DP,m "
    "ISAG_DPTS,2DP,m ISAG_SI,2SCI,m/s ISAG_PORO,0DP,% ISAG_REM,X ISAG_ENV,X ISAG_METH,X TEST_STAT,X ISAG_OPER,X",
    "ISAT": "LOCA_ID,ID ISAG_TESN,X ISAT_TIME,T,hh:mm:ss ISAT_DPTH,3DP,m ISAT_REM,X",
}
TYPES = {
    **{f"{n}DP": f"Value; required number of decimal places, {n}" for n in (0, 2, 3)},
    **{f"{n}SCI": f"Scientific Notation; required number of decimal places, {n}" for n in (2, 3)},
    "DMS": "Degrees:Minutes:Seconds",
    "DT": "Date time in international format",
    "ID": "Unique Identifier",
    "PA": "Text listed in ABBR Group",
    "PU": "Text listed in UNIT Group",
    "T": "Elapsed Time",
    "U": "Value with a variable format",
    "X": "Text",
}
UNIT_NAMES = {
    **{"mm": "millimetre", "cm": "centimetre", "m": "metre", "g": "gram", "kg": "kilogram", "%": "percentage"},
    **{"ml": "millilitre", "l": "litre", "cm3": "cubic centimetre", "m3": "cubic metre"},
    **{"in": "inch", "ft": "foot", "ft3": "cubic foot", "gal": "US gallon"},
    **{"s": "second", "min": "minute", "h": "hour", "day": "day", "hh:mm:ss": "hours minutes seconds"},
    **{DATE: "year month day", SECOND: "date and time", MILLISECOND: "date and time, to the millisecond"},
}
_SPELLED = str.maketrans(
    {"°": "deg", "α": "alpha", "π": "pi", "θ": "theta", "²": "2", "³": "3", "±": "+/-", "×": "x", "≤": "<=", "≥": ">="}
    | {"“": "'", "”": "'", "’": "'", "−": "-", "–": "-", "₀": "0", "₁": "1", "₂": "2"}
)
# Beside what is not ASCII: a backslash that would read as an escape, and the few signs that readers of AGS4
# take for the end of a field when they stand next to a comma.
_ESCAPED = re.compile(r'[^ -~]|\\(?=[uU])|(?<=,)["|]|"(?=,)|^,$')


def spelled(text: str) -> str:
    """Prose on one line, with the usual signs written out."""
    return " ".join(text.translate(_SPELLED).split())


def _escape(found: re.Match[str]) -> str:
    code = ord(found[0])
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def _value(value: Any, kind: str, unit: str) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.replace(tzinfo=None).isoformat(timespec="milliseconds")[: len(unit)]
    if kind.endswith("DP"):
        return f"{value:z.{kind[0]}f}"
    if kind.endswith("SCI"):
        mantissa, exponent = f"{value:.{kind[0]}E}".split("E")
        return f"{mantissa}E{int(exponent)}"
    if kind == "DMS":
        minutes, milliseconds = divmod(round(abs(value) * 3_600_000), 60_000)
        return f"{'-' * (value < 0)}{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
    if kind == "T":
        return f"{int(value // 3600):02}:{int(value // 60 % 60):02}:{int(value % 60):02}"
    return f"{value:.10g}" if kind == "U" else _ESCAPED.sub(_escape, str(value))


def _line(*fields: str) -> str:
    return ",".join('"' + field.replace('"', '""') + '"' for field in fields) + "\r\n"


def _columns(group: str) -> list[tuple[str, str, str]]:
    """The heading, type and unit of each."""
    parts = (f"{column},".split(",") for column in HEADINGS[group].split())
    return [(heading, kind, unit) for heading, kind, unit, *_ in parts]


def _group(name: str, rows: list[AgsRow]) -> str:
    columns = _columns(name)
    headings, kinds, units = zip(*columns, strict=True)
    lines = [_line("GROUP", name), _line("HEADING", *headings), _line("UNIT", *units), _line("TYPE", *kinds)]
    lines += [_line("DATA", *(_value(row.get(key), kind, unit) for key, kind, unit in columns)) for row in rows]
    return "".join(lines)


def _unit_row(unit: str) -> AgsRow:
    return {"UNIT_UNIT": unit, "UNIT_DESC": " per ".join(UNIT_NAMES[part] for part in unit.split("/"))}


def encode(groups: dict[str, list[AgsRow]], meanings: dict[tuple[str, str], str]) -> bytes:
    """The file, with ABBR, TYPE and UNIT made from what the groups use. `meanings` is by heading and code."""
    columns = [(rows, *column) for name, rows in groups.items() if rows for column in _columns(name)]
    codes = {(key, row[key]) for rows, key, kind, _ in columns if kind == "PA" for row in rows}
    units = {unit for *_, unit in columns if unit}
    units |= {row[key] for rows, key, kind, _ in columns if kind == "PU" for row in rows}
    declared = {
        "ABBR": [
            {"ABBR_HDNG": key, "ABBR_CODE": code, "ABBR_DESC": meanings[key, code]} for key, code in sorted(codes)
        ],
        "TYPE": [{"TYPE_TYPE": kind, "TYPE_DESC": TYPES[kind]} for kind in sorted({each[2] for each in columns})],
        "UNIT": [_unit_row(unit) for unit in sorted(units)],
    }
    everything = groups | declared
    return "\r\n".join(_group(name, everything[name]) for name in HEADINGS if everything.get(name)).encode("ascii")
