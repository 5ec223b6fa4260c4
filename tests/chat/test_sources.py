import asyncio

import aiohttp
import pytest

from bot import liveness
from bot.chat import sources
from bot.problem import Problem
from bot.sandbox import Sandbox
from bot.sandbox.errors import conflict
from bot.service import serve
from tests.support.lab import Lab, free_port, running_lab, until
from tests.support.process import MODES, settings_for, webhook_settings


@pytest.fixture
async def sandbox():
    async with Sandbox() as sandbox:
        yield sandbox


def elsewhere():
    return f"http://127.0.0.1:{free_port()}/other"


async def health_becomes(lab, status):
    async with asyncio.timeout(20), aiohttp.ClientSession() as session:
        while True:
            async with session.get(f"http://127.0.0.1:{lab.settings.port}/health") as response:
                if response.status == status:
                    break
            await asyncio.sleep(0.02)
    await until(lambda: liveness.is_alive(lab.database) == (status == 200))


@pytest.fixture
def _quick_pulse(monkeypatch):
    monkeypatch.setattr(liveness, "INTAKE_SECONDS", 0.3)
    monkeypatch.setattr(liveness, "SIGN_SECONDS", 0.02)
    monkeypatch.setattr(sources, "POLL_SECONDS", 0)
    monkeypatch.setattr(sources, "WATCH_SECONDS", 0.02)


@pytest.mark.usefixtures("_quick_pulse")
@pytest.mark.parametrize("mode", MODES)
async def test_health_fails_while_no_updates_can_come(tmp_path, mode):
    async with running_lab(tmp_path, **{"port": free_port()} | settings_for(mode)) as lab:
        await health_becomes(lab, 200)
        async with lab.sandbox.outage():
            await health_becomes(lab, 503)
        await health_becomes(lab, 200)


@pytest.mark.usefixtures("_quick_pulse")
async def test_health_fails_if_telegram_cannot_reach_the_webhook(tmp_path, caplog):
    settings = webhook_settings()
    settings["public_url"] += "/mistyped"
    async with running_lab(tmp_path, **settings) as lab:
        lab.phone().send_nowait("/start")
        await health_becomes(lab, 503)
        await until(lambda: "404 Not Found" in caplog.text)


@pytest.mark.parametrize("mode", MODES)
async def test_another_programs_webhook_is_removed_only_when_asked(sandbox, tmp_path, mode):
    await sandbox.world.webhook.point_at(url := elsewhere())
    lab, stop = Lab(sandbox, tmp_path / "bot.db", **settings_for(mode)), asyncio.Event()
    lab.researcher.send_nowait("/whoami")
    with pytest.raises(Problem, match="--take-over"):
        await serve(lab.settings, stop)
    assert sandbox.world.webhook.url == url
    serving = asyncio.create_task(serve(lab.settings, stop, take_over=True))
    await lab.researcher.expect(str(sandbox.researcher_id))
    stop.set()
    await serving


async def test_a_webhook_that_is_taken_away_ends_the_bot(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "WATCH_SECONDS", 0.02)
    async with running_lab(tmp_path, **webhook_settings()) as lab:
        await lab.open_poll()
        await lab.sandbox.world.webhook.point_at(elsewhere())
        with pytest.raises(Problem, match="has taken the webhook"):
            await lab.task


async def test_stopping_leaves_a_successors_webhook_alone(tmp_path):
    async with running_lab(tmp_path, **webhook_settings()) as lab:
        await lab.open_poll()
        await lab.sandbox.world.webhook.point_at(url := elsewhere())
        await lab.stop()
        assert lab.sandbox.world.webhook.url == url


async def test_a_refused_webhook_names_its_setting(sandbox, tmp_path):
    sandbox.faults.add("setWebhook", "400")
    lab = Lab(sandbox, tmp_path / "bot.db", **webhook_settings())
    with pytest.raises(Problem, match="BUDGETPOLL_PUBLIC_URL"):
        await serve(lab.settings, asyncio.Event())


@pytest.mark.parametrize("method", ["getMe", "getUpdates"])
async def test_an_unforeseen_refusal_is_explained(sandbox, tmp_path, method):
    sandbox.faults.add(method, "400")
    with pytest.raises(Problem, match="Telegram refuses this bot"):
        await serve(Lab(sandbox, tmp_path / "bot.db").settings, asyncio.Event())


async def test_a_rival_that_stays_ends_even_the_older_bot(troubled, monkeypatch):
    monkeypatch.setattr(sources, "NEWCOMER_SECONDS", 0)
    async with asyncio.timeout(20):
        while not troubled.task.done():
            troubled.sandbox.clock.advance(4)
            troubled.sandbox.updates.end_poll(conflict("terminated by other getUpdates request"))
            await asyncio.sleep(0.01)
    with pytest.raises(Problem, match="already running with this token"):
        await troubled.task
    assert sum(error.code == 409 for error in troubled.sandbox.errors) == sources.MAX_CONFLICTS + 1


async def test_a_stop_ends_the_wait_for_telegram(sandbox, tmp_path):
    down, stop = sandbox.faults.add("getMe", "502", times=None), asyncio.Event()
    serving = asyncio.create_task(serve(Lab(sandbox, tmp_path / "bot.db").settings, stop))
    await until(lambda: down.hits > 3)
    stop.set()
    await asyncio.wait_for(serving, 20)
    assert sandbox.calls["getUpdates"] == 0
