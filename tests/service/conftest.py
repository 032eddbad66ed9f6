import pytest

from tests.support.postgres import Postgres
from tests.support.servers import Server


@pytest.fixture
def start(tmp_path):
    """Starts servers that share a data folder, and ends them after the test."""
    servers = []

    def start(command="serve", **settings):
        servers.append(Server(tmp_path, command, **settings))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture(scope="session")
def postgres():
    """Each test makes a database of its own in it."""
    with Postgres() as server:
        yield server
