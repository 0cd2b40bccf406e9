"""Part lines and stale ones, on pyserial's own loop."""

import pytest

from core.session import Source
from core.sources import link as module
from core.sources.link import Link


@pytest.fixture
def hear(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(module, "uptime", lambda: now[0])
    monkeypatch.setattr(module, "WAIT_S", 0.01)
    link = Link(Source(port="loop://", dialect="line"))

    def hear(data, after_s=0.1):
        now[0] += after_s
        link.port.write(data)
        return link.lines()

    return hear


def test_the_line_that_was_under_way_at_the_opening_is_dropped(hear):
    assert hear(b"23.45 g\r\n123.40 g\r\n") == ["123.40 g"]


def test_a_first_line_after_quiet_is_whole(hear):
    assert hear(b"") + hear(b"123.45 g\r") == ["123.45 g"]


def test_a_line_in_pieces_is_joined(hear):
    assert hear(b"") + hear(b"12") + hear(b"3.4") + hear(b"5\n") == ["123.45"]


def test_a_line_that_was_cut_is_not_joined_to_the_next(hear):
    assert hear(b"") + hear(b"12") + hear(b"", 1.5) + hear(b"3.45\n123.40\n") == ["123.40"]


def test_what_waited_through_a_sleep_is_dropped(hear):
    assert hear(b"") + hear(b"123.45\n123.44\n", 600) + hear(b"") + hear(b"100.00\n") == ["100.00"]


def test_an_endless_line_is_dropped(hear):
    assert hear(b"") + hear(b"1" * 600) + hear(b"2\n3\n") == ["3"]
