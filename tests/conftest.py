import pytest

from tests.support.project import Project


@pytest.fixture
def project(tmp_path_factory):
    return lambda source: Project(tmp_path_factory.mktemp("project").resolve(), source)
