"""The command line where the shell and the console are not Unix's."""

import os
import subprocess
import sys

import pytest

from fieldapp.cli import main
from fieldapp.commands.shortcut import linux_launcher, windows_launcher
from tests.support.samples import auger_test, written
from tests.support.terminal import FIELDAPP, ROOT


def test_wildcards_that_the_shell_left(tmp_path, capsys):
    for name in ("a", "b", "other"):
        written(tmp_path / "[x]" / f"{name}.toml", auger_test(12))
    assert main(["show", str(tmp_path / "[x]" / "?.toml"), "--json"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 2
    assert main(["show", str(tmp_path / "*.none")]) == 2


def test_redirected_output_is_utf8_under_any_code_page(tmp_path):
    path = written(tmp_path / "a.toml", auger_test(12, location="北"))
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.run([*FIELDAPP, "show", path], capture_output=True, cwd=ROOT, env=env).stdout.decode()
    assert "北" in printed and "α" in printed


def test_a_closed_pipe_is_no_error(tmp_path):
    path = written(tmp_path / "a.toml", auger_test(400))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*FIELDAPP, "replay", path], cwd=ROOT, **pipes) as child:
        child.stdout.close()
        assert child.stderr.read() == b"" and child.wait() == 0


@pytest.mark.parametrize(
    ("error", "said"), [(ImportError("DLL load failed"), "DLL load failed"), (None, "not installed")]
)
def test_a_typesetter_that_fails_to_load_is_told_from_a_missing_one(tmp_path, capsys, monkeypatch, error, said):
    class Broken:
        def find_spec(self, name, *_):
            if name == "typst":
                raise error or ModuleNotFoundError(name=name)

    monkeypatch.delitem(sys.modules, "typst", raising=False)
    monkeypatch.setattr(sys, "meta_path", [Broken(), *sys.meta_path])
    assert main(["report", str(written(tmp_path / "a.toml", auger_test(12))), "-o", str(tmp_path / "a.pdf")]) == 2
    assert said in capsys.readouterr().err


def test_the_shortcut_starts_browser_mode_on_the_chosen_folder(tmp_path):
    assert main(["shortcut", "-o", str(tmp_path), "--data-dir", str(tmp_path / "R&D")]) == 0
    (launcher,) = tmp_path.glob("fieldapp.*")
    assert '"serve" "--full-screen" "--data-dir"' in (text := launcher.read_text(encoding="utf-8"))
    assert 'R&D"' in text and os.access(launcher, os.X_OK)


def test_each_launcher_quotes_in_its_own_way():
    assert windows_launcher(["py", "100% 現場"]).decode().endswith('/min "py" "100%% 現場"\r\n')
    assert 'Exec="py" "100%% \\\\$a"\n' in linux_launcher(["py", "100% $a"]).decode()
