import gc
import os
import sys

import pytest
from hypothesis import settings

from bot.chat import profile
from bot.chat.taps import TapGuard
from bot.runtime.worker import in_worker
from bot.storage import writer
from tests.support.lab import running_lab
from tests.support.workers import in_thread

pytest_plugins = ["tests.support.quick"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure():
    # pytest's workers inherit this. They fill the cores, so NumPy's own threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # at its usual pace, the collector mostly goes through libraries


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True)
def _no_real_settings(monkeypatch, tmp_path):
    """Neither a developer's .env nor their environment may point a test at a real bot."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("BUDGETPOLL_")]:
        monkeypatch.delenv(name)


@pytest.fixture(autouse=True)
def _instant_taps(monkeypatch, request):
    """Tests tap faster than any person. Those marked `guarded` meet the double-tap guard."""
    if not request.node.get_closest_marker("guarded"):
        monkeypatch.setattr(TapGuard, "is_double", lambda *_: False)


@pytest.fixture(autouse=True)
def _one_menu(monkeypatch, request):
    """A bot's start costs four calls for each language. Tests marked `every_menu` pay them."""
    if not request.node.get_closest_marker("every_menu"):
        monkeypatch.setattr(profile, "languages", lambda: ["en"])


@pytest.fixture
def no_processes(monkeypatch):
    """The bot does in a thread what it would give to a worker process."""
    for name, module in list(sys.modules.items()):
        if name.startswith("bot.") and getattr(module, "in_worker", None) is in_worker:
            monkeypatch.setattr(module, "in_worker", in_thread)


def _without_waiting_for_the_disk(path, connect=writer._connect):
    db = connect(path)
    db.execute("PRAGMA synchronous = OFF")  # it matters only if the power fails
    return db


@pytest.fixture
async def lab(tmp_path, caplog, monkeypatch):
    """A running bot. The test fails if the bot logs a fault or provokes an API error."""
    monkeypatch.setattr(writer, "_connect", _without_waiting_for_the_disk)
    async with running_lab(tmp_path) as lab:
        yield lab
    assert lab.provoked_errors() == []
    assert [r.getMessage() for r in caplog.get_records("call") if r.levelname == "ERROR"] == []
