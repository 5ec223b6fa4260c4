"""What keeps these tests quick. Charts, fits and a worker's start are most of a report's cost."""

import asyncio

import pytest

from bot.chat import report_delivery
from strategies.fitting import mixture
from tests.support.charts import blank, plotted_but_blank
from tests.support.workers import in_thread

_REAL_DRAWS = mixture._WARM_UP, mixture._DRAWS


@pytest.fixture
def database(tmp_path):
    return tmp_path / "bot.db"


@pytest.fixture(autouse=True)
def _cheap_reports(monkeypatch):
    """Charts are saved blank, and fits are coarser, but not in module fixtures or real workers."""
    monkeypatch.setattr("bot.reports.export.images._write_chart", plotted_but_blank)
    monkeypatch.setattr("strategies.fitting.tappers._MAX_TAPPERS", 10)
    _draw_shares(monkeypatch, warm_up=50, draws=200)


def _draw_shares(monkeypatch, warm_up, draws):
    monkeypatch.setattr(mixture, "_WARM_UP", warm_up)
    monkeypatch.setattr(mixture, "_DRAWS", draws)


@pytest.fixture
def real_shares(_cheap_reports, monkeypatch):
    """For tests whose sentences turn on where a share's interval ends."""
    _draw_shares(monkeypatch, *_REAL_DRAWS)


@pytest.fixture
def rough(_cheap_reports, monkeypatch):
    """For tests that look at neither the charts nor the population's shares."""
    monkeypatch.setattr("bot.reports.export.images._write_chart", blank)
    _draw_shares(monkeypatch, warm_up=0, draws=10)


class Worker:
    """Runs the bot's report jobs in a thread, and can hold one kind of job before it begins."""

    def __init__(self):
        self.holds = None  # a job's function
        self.held, self.release = asyncio.Event(), asyncio.Event()

    async def __call__(self, function, *args):
        if function is self.holds:
            self.folder = args[-1]
            self.held.set()
            await self.release.wait()
        return await in_thread(function, *args)

    async def holding(self):
        await asyncio.wait_for(self.held.wait(), 60)


@pytest.fixture
def worker(monkeypatch, rough):
    monkeypatch.setattr(report_delivery, "in_worker", worker := Worker())
    monkeypatch.setattr(report_delivery, "_LOOK_SECONDS", 0.05)
    return worker
