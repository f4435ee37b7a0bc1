import pytest

from tests.debugger.client import Client


@pytest.fixture
def dap(tmp_path):
    folder = tmp_path / "a $project é"
    folder.mkdir()
    client = Client(folder)
    yield client
    client.close()
