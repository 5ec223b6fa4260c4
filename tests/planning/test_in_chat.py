"""/plan on the real bot."""

import asyncio

import pytest

from bot import service
from bot.chat import report_delivery
from tests.support.workers import in_thread


@pytest.fixture
def release(monkeypatch):
    """Plans are made in a thread, once this is set."""
    event = asyncio.Event()

    async def once_released(function, *arguments):
        await event.wait()
        return await in_thread(function, *arguments)

    monkeypatch.setattr(report_delivery, "in_worker", once_released)
    monkeypatch.setattr(service, "DRAIN_SECONDS", 0.05)  # a stop would wait for a plan that is held
    return event


async def test_a_plan_holds_nobody_up_and_outlives_a_restart(lab, release):
    phone = lab.researcher
    await phone.send("/newpoll p1 government star_shaped")
    assert (
        "Making the plan" in (await phone.send("/plan p1 models=l2=3, per_issue crowd=noisy")).text
    )
    assert "p1" in (await phone.send("/status p1")).text
    await lab.restart()
    release.set()
    phone.timeout = 60
    draft = await phone.expect(lambda message: message.file and message.file.kind == "document")
    summary, chart, _ = phone.messages[-3:]
    assert "SIMULATED" in summary.text and chart.file.kind == "photo"
    assert "If 75% follow L2 and 25% have a weight for each issue, recruit" in summary.text
    assert draft.file.name == "plan.md" and b"## Stopping rule" in draft.file.data
    assert lab.rows("SELECT * FROM participations") == []


async def test_a_mistake_is_told_at_once(lab, release):
    phone = lab.researcher
    await phone.send("/newpoll p1 government star_shaped")
    await phone.send("/newpoll v1 government ideal_only")
    for line, said in [
        ("p1 people=30", "takes models= and crowd="),
        ("p1 models=", "takes models= and crowd="),
        ("p1 models=kl=x", "is no weight"),
        ("v1", "no finding to plan for"),
    ]:
        assert said in (await phone.send(f"/plan {line}")).text
    for code, has_button in (("p1", True), ("v1", False)):
        buttons = (await phone.send(f"/more {code}")).buttons
        assert (f"/plan {code}" in [button.data for button in buttons]) == has_button
