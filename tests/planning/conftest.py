import pytest

from bot.planning import plan


@pytest.fixture(autouse=True)
def _small_plans(monkeypatch):
    """Counts end the work, never the clock, so the results are the same on every machine."""
    small = {"POOL": 150, "POLLS": 10, "_LEAST_STARTED": 20, "_LEAST_POLLS": 1, "SECONDS": 1e9}
    for name, value in small.items():
        monkeypatch.setattr(plan, name, value)
