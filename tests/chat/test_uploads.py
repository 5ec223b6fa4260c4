"""Flood waits on uploads, and many uploads at once."""

import asyncio
import time

import pytest

from bot import service
from bot.chat import chores, delivery, showing, uploads
from bot.runtime import health
from tests.support.lab import until
from tests.support.taking import answer, begin, read_question


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr(health, "HEARTBEAT_SECONDS", 0.02)
    monkeypatch.setattr(chores, "FLOOD_WATCH_SECONDS", 0.02)
    monkeypatch.setattr(service, "DRAIN_SECONDS", 0.05)


@pytest.fixture
def one_second_is_long(monkeypatch):
    for module in (uploads, showing):
        monkeypatch.setattr(module, "SHORT_SECONDS", 0.5)


async def clock_runs(lab, number=0):
    await until(lambda: lab.stored()[number].shown_at)


async def test_a_short_wait_worded_as_a_400_is_waited_out_by_everyone(troubled, phone):
    other = troubled.phone()
    await begin(other)
    fault = troubled.sandbox.faults.add("upload", "flood400", seconds=1)
    before, began = troubled.sandbox.calls.copy(), time.monotonic()
    first = asyncio.create_task(answer(phone))
    await until(lambda: fault.hits and health.last_remark(troubled.database))
    await answer(other)
    assert time.monotonic() - began >= 1
    await first
    made = troubled.sandbox.calls - before
    assert (made["editMessageMedia"], made["sendPhoto"], made["sendMessage"]) == (3, 0, 0)
    await clock_runs(troubled)
    await answer(phone)
    second = troubled.stored()[0].answers[1]
    assert (second.display, second.seconds < 1) == ("card", True)


@pytest.mark.parametrize(("kind", "refused"), [("flood400", 1), ("429", 2)])
async def test_through_a_long_wait_everyone_gets_lists(troubled, phone, kind, refused):
    fault = troubled.sandbox.faults.add("upload", kind, times=None, seconds=3600)
    await answer(phone)
    assert (phone.last.file, read_question(phone.last).number) == (None, 2)
    assert read_question(await phone.send("/start")).number == 2
    await clock_runs(troubled)
    await answer(phone)
    for _ in range(3):
        await begin(other := troubled.phone())
        assert read_question(other.last) and other.last.file is None
    assert fault.hits == refused
    first, second = troubled.stored()[0].answers[:2]
    assert (first.display, second.display, second.seconds < 5) == ("card", "list", True)
    await troubled.researcher.expect("go out as lists until it ends")
    await troubled.researcher.send("/status p1")
    await troubled.researcher.expect("no pictures for 60 min more")
    assert health.is_alive(troubled.database)


async def test_cards_come_back_after_the_wait(troubled, phone, one_second_is_long):
    troubled.sandbox.faults.add("upload", "flood400", seconds=1)
    await answer(phone)
    assert phone.last.file is None
    await asyncio.sleep(1)
    await answer(phone)
    assert phone.last.file


async def test_short_waits_without_end_count_as_a_long_one(troubled, phone, monkeypatch):
    monkeypatch.setattr(uploads, "SHORT_SECONDS", 1.5)
    fault = troubled.sandbox.faults.add("upload", "flood400", times=None, seconds=1)
    await answer(phone)
    assert (phone.last.file, read_question(phone.last).number, fault.hits) == (None, 2, 2)


async def test_one_chats_long_wait_costs_no_other_its_cards(troubled, phone):
    troubled.sandbox.faults.add("upload", "429", phone.user_id, None, seconds=3600)
    await answer(phone)
    await begin(other := troubled.phone())
    assert (phone.last.file, other.last.file.kind) == (None, "photo")


@pytest.mark.parametrize("method", ["sendMessage", "sendDocument"])
async def test_the_400_is_a_wait_for_any_call(troubled, caplog, method):
    troubled.sandbox.faults.add(method, "flood400", seconds=0)
    await troubled.researcher.send("/file p1" if method == "sendDocument" else "/polls")
    assert "holds up a message" in caplog.text and "ERROR" not in caplog.text


async def test_a_file_that_must_wait_holds_up_no_reply(troubled, monkeypatch):
    monkeypatch.setattr(delivery, "FILE_SECONDS", 0.05)
    fault = troubled.sandbox.faults.add("upload", "429", times=None, seconds=3600)
    troubled.researcher.send_nowait("/file p1")
    await fault.struck.wait()
    assert "Your polls" in (await troubled.researcher.send("/polls")).text
    troubled.sandbox.faults.clear()
    await troubled.restart()
    await troubled.researcher.expect(lambda message: message.file and "toml" in message.file.name)
