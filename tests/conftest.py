import signal

import pytest

from tests.support.client import Client
from tests.support.project import Project

# A shell starts a background job with Ctrl-C ignored, and the programs that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def project(tmp_path_factory):
    return lambda source: Project(tmp_path_factory.mktemp("project").resolve(), source)


@pytest.fixture
def start_client(tmp_path_factory):
    """Gives a client of a new server, not yet initialized, with an empty folder of its own."""
    clients = []

    def start(folder=None):
        clients.append(Client(folder or tmp_path_factory.mktemp("work space é").resolve()))
        return clients[-1]

    yield start
    for client in clients:
        client.stop()
