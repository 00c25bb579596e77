import pytest

from hsbqr_core.sources.remote import addresses
from tests.loopback import Publishers


@pytest.fixture(autouse=True)
def no_real_addresses(monkeypatch):
    """A test that forgets the stand-in gets an unusable address, not a publisher's."""
    for variable in addresses.DEFAULTS:
        monkeypatch.setenv(variable, "no-address")


@pytest.fixture
def server(no_real_addresses, monkeypatch):
    with Publishers() as publishers:
        for name, value in publishers.environment.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("HSBQR_TIMEOUT", "3")
        yield publishers
