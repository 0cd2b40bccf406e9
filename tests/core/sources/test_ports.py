"""Which ports a file may open. Nothing here is opened."""

import sys

import pytest

from core.sources.ports import agree_to, may_open

SERIAL = "COM12" if sys.platform == "win32" else "/dev/ttyUSB7"


@pytest.mark.parametrize("port", [SERIAL, "socket://127.0.0.1:7000", "socket://localhost:7000", "socket://[::1]:7000"])
def test_a_serial_device_and_a_loopback_socket_need_no_agreement(port):
    assert may_open(port)


@pytest.mark.parametrize(
    "port",
    [
        "socket://bridge.invalid:7000",
        "socket://127.0.0.1.bridge.invalid:7000",
        "socket://127.0.0.1:1@bridge.invalid:7000",
        "rfc2217://127.0.0.1:7000",
        "spy://loop://?file=notes.txt",
        __file__,
    ],
)
def test_anything_else_waits_for_the_operator(port):
    assert not may_open(port)
    agree_to(port)
    assert may_open(port)
