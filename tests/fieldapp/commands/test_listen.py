import json

import pytest

from fieldapp.cli import main
from tests.support.cables import Device


def test_samples_are_given_as_they_were_sent(capsys):
    with Device(streamed=b"-65.4321KG U\r\n") as balance:
        assert main(["listen", balance.port, "shinko", "--seconds", "1.5", "--json"]) == 0
    first = json.loads(capsys.readouterr().out.splitlines()[0])
    assert first == {"t_s": first["t_s"], "value": -65.4321, "unit": "kg", "stable": False}


def test_settings_and_the_raw_bytes(capsys):
    with Device(streamed=b"12,152,18\r\n") as logger:
        assert main(["listen", logger.port, "line", "column=2", "unit=mm", "--seconds", "1.5", "--raw"]) == 0
    printed = capsys.readouterr().out
    assert "152 mm" in printed and "'12,152,18\\r" in printed.replace("\\n", "")


@pytest.mark.parametrize(("streamed", "cause"), [(b"", "crossed"), (b"\xfe\x80\xf8", "baud")])
def test_silence_and_garbage_get_their_likely_causes(capsys, streamed, cause):
    with Device(streamed=streamed) as balance:
        assert main(["listen", balance.port, "and", "--seconds", "1"]) == 2
    assert cause in capsys.readouterr().err


def test_a_missing_port_and_an_unknown_dialect_are_named(capsys, tmp_path):
    assert main(["listen", str(tmp_path / "none"), "and"]) == main(["listen", "COM3", "acme"]) == 2
    said = capsys.readouterr().err
    assert "Is the cable in" in said and "mt-sics" in said


def test_the_ports_are_listed(capsys, monkeypatch):
    monkeypatch.setattr("fieldapp.commands.listen.list_ports", lambda: [("COM3", "USB Serial")])
    assert main(["listen"]) == 0 and capsys.readouterr().out == "COM3  USB Serial\n"
