import pytest


@pytest.fixture(autouse=True)
def tappers(monkeypatch):
    """Random tappers are most of a small fit's cost, so a test of `chance` asks for more."""

    def at_most(count):
        monkeypatch.setattr("strategies.fitting.tappers._MAX_TAPPERS", count)

    at_most(4)
    return at_most
