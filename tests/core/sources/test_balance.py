import sys

import pytest

from core.model.dialects import dialects
from core.session import Source
from core.sources.balance import weigh
from core.sources.sample import Sample
from tests.support.cables import Device, first_heard

# Laid out as the makers' manuals describe: the request, and a stable and a moving 123.45 g.
MAKERS = {
    "and": (b"Q\r\n", "ST,+00123.45  g\r\n", "US,+00123.45  g\r\n"),
    "mt-sics": (b"SI\r\n", "S S     123.45 g\r\n", "S D     123.45 g\r\n"),
    "ohaus": (b"IP\r\n", "     123.45     g  \r\n", "     123.45 g ? 00:00:15\r\n"),
    "sartorius": (b"\x1bP\r\n", "+   123.45 g  \r\n", "N     +   123.45    \r\n"),
    "kern": (b"w", "      123.45 g  \r\n", "      123.45    \r\n"),
    "shinko": (b"O8\r\n", "+0123.45 G S\r\n", "+0123.45 GGU\r\n"),
    "shimadzu": (b"D07\r", "S   123.45g \r", "U   123.45g \r"),
}
NO_MASS = {
    "and": ["OL,+999999.9  g", "OL,+9999999E+19", "OL,+00123.45  g", "EC,E11", "QT,+00000123 PC", "ST,TR,+0012.34kg"],
    "mt-sics": ["S +", "S -", "S I", "ES", 'I4 A "123456"', "S S     123.45 ct"],
    "ohaus": ["ES", "OK!", "     123 PCS", "    12.3 %"],
    "sartorius": ["Stat      High", "     Low", "   ERR 101", "Stat  ERR 101", "+   123.45 pcs"],
    "kern": ["           Error", "      123.45 %"],
    "shinko": ["+0123.45 G E", "E01", "A00", "+0000123PC S"],
    "shimadzu": ["     oL g ", "-    OL  "],
}
PTY = pytest.param(True, marks=pytest.mark.skipif(sys.platform == "win32", reason="needs a Unix terminal"))


@pytest.mark.parametrize("pty", [False, PTY])
@pytest.mark.parametrize("name", MAKERS)
def test_a_balance_is_sent_its_own_request_only_and_moving_values_count(name, pty):
    request, *lines = MAKERS[name]
    replies = iter([lines[0], *[lines[1]] * 50])
    with Device(lambda sent: next(replies).encode() * (sent == request), pty=pty) as balance:
        heard = first_heard(Source(port=balance.port, dialect=name), 2)
    assert heard == [Sample(123.45, "g", True), Sample(123.45, "g", False)]
    assert balance.received.replace(request, b"") == b""


@pytest.mark.parametrize(("name", "line"), [(name, line) for name, lines in NO_MASS.items() for line in lines])
def test_overloads_errors_and_other_units_are_no_mass(name, line):
    assert weigh(dialects()[name].line, line, "g") is None


@pytest.mark.parametrize(
    ("name", "line", "value", "unit"),
    [
        ("and", "ST,OK,+0001.234 kg", 1.234, "kg"),
        ("and", "ST,+00123.45,  g", 123.45, "g"),
        ("and", "ST,GS,-0012.34kg", -12.34, "kg"),
        ("mt-sics", "SI S     -0.05 g", -0.05, "g"),
        ("sartorius", "-   123.5[6]g", -123.56, "g"),
        ("sartorius", "+   123,56 g", 123.56, "g"),
        ("kern", "US,GS 1.342KG", 1.342, "kg"),
        ("shinko", "-65.4321KG U", -65.4321, "kg"),
        ("shimadzu", "-  186.65g ", -186.65, "g"),
    ],
)
def test_the_other_layouts_of_each_maker(name, line, value, unit):
    sample = weigh(dialects()[name].line, line, None)
    assert (sample.value, sample.unit) == (value, unit)


def test_a_balance_that_streams_is_not_asked():
    with Device(streamed=b"+   123.45 g  \r\n") as balance:
        assert len(first_heard(Source(port=balance.port, dialect="sartorius"), 40)) == 40
    assert balance.received == b""


def test_an_older_ohaus_gets_the_request_that_it_knows():
    with Device(lambda sent: b"   12.73 g\r\n" if sent == b"P\r\n" else b"ES\r\n") as balance:
        assert first_heard(Source(port=balance.port, dialect="ohaus")) == [Sample(12.73, "g")]


def test_parity_that_arrives_as_the_eighth_bit_is_dropped():
    with Device(streamed=bytes.fromhex("53d4ac2b3030b1b2332eb435a0a0e78d0a")) as balance:
        assert first_heard(Source(port=balance.port, dialect="and")) == [Sample(123.45, "g")]
