"""A satellite receiver, which talks unasked. It is sent nothing."""

from collections.abc import Iterator

from core.sources.link import Link
from core.sources.sample import Fix, Heard

# Rough metres for each unit of HDOP, by the quality of the fix. Reckoned, typed and simulated ones do not count.
ERROR_M = {1: 5.0, 2: 2.0, 3: 5.0, 4: 0.05, 5: 0.5}


def fix_in(line: str) -> Fix | None:
    from pynmeagps.nmeareader import NMEAReader

    if line[3:6] not in ("GGA", "RMC"):
        return None
    try:
        said = NMEAReader.parse(line.encode("ascii") + b"\r\n")
        assert said is not None
        fields = vars(said)
        if said.msgID == "GGA":
            accuracy = ERROR_M[fields["quality"]] * fields["HDOP"] if fields.get("HDOP") else None
            valid = fields["quality"] in ERROR_M
        else:
            accuracy, valid = None, fields["status"] == "A" and fields.get("posMode") not in ("E", "M", "S", "N")
        latitude, longitude = float(fields["lat"]), float(fields["lon"])
    except Exception:  # the library has several errors of its own, and lets others through
        return None
    return Fix(latitude, longitude, accuracy) if valid and abs(latitude) <= 90 and abs(longitude) <= 180 else None


def samples(link: Link) -> Iterator[Heard]:
    """RMC tells no accuracy, so it counts only from a receiver that sends no GGA."""
    sends_gga = False
    while True:
        for line in link.lines():
            sends_gga |= line[3:6] == "GGA"
            yield None if sends_gga and line[3:6] == "RMC" else fix_in(line)
        yield None
