import os

import pytest


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Each test has its own folder and environment, without the settings that steer the library."""
    monkeypatch.chdir(tmp_path)
    before = dict(os.environ)
    for name in before:
        steers = name.startswith(("FORGE_", "OPENAI_", "PG")) or name.upper().endswith(
            ("_PROXY", "COLOR", "COLOR_FORCE")
        )
        if steers and not name.startswith("FORGE_TEST_"):
            del os.environ[name]
    yield
    os.environ.clear()
    os.environ.update(before)
