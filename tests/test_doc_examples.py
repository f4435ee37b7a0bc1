"""The programs on the page of extensions print what their comments say, and have no mistakes."""

import re
from pathlib import Path

import pytest

from forge_ls.cli.main import main

PAGE = (Path(__file__).parents[1] / "docs" / "extensions.md").read_text("utf-8")
SETTINGS = re.search(r"```toml\n(.*?)```", PAGE, re.S)[1]


@pytest.mark.parametrize("source", re.findall(r"```forge\n(.*?)```", PAGE, re.S), ids=lambda source: source[:20])
def test_example(source, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "forge.toml").write_text(SETTINGS)
    (tmp_path / "main.fg").write_text(source)
    assert main(["check", "--strict", "main.fg"]) == 0
    capfd.readouterr()
    assert main(["run", "main.fg"]) == 0
    assert capfd.readouterr().out.splitlines() == re.findall(r"// prints: (.*)", source)
