import asyncio

import pytest

from bot import service
from bot.chat import delivery, intake
from bot.chat.updates import read_update
from tests.support.lab import running_lab, until
from tests.support.process import MODES, settings_for
from tests.support.taking import begin, finish, read_question, take

USER = {"id": 5, "first_name": "Zebulon", "username": "zquill", "language_code": "he"}
MESSAGE = {"message_id": 9, "date": 1, "from": USER, "chat": {"id": 5, "first_name": "Zebulon"}}
FILE = {"file_id": "f1", "file_name": "Zebulon.toml"}


async def test_a_repeated_update_is_handled_once_also_after_a_restart(either):
    phone = either.phone()
    await phone.send("/help")
    either.sandbox.updates.repeat()
    await either.restart()
    either.sandbox.updates.repeat()
    await phone.send("/whoami")
    await either.stop()
    assert len(phone.messages) == 2


async def test_of_two_reordered_taps_on_one_question_one_counts(either):
    phone = either.phone()
    await begin(phone)
    either.sandbox.updates.reorder(2)
    taps = [phone.tap_nowait("Option A"), phone.tap_nowait("Option B")]
    assert "earlier step" in await phone.acknowledged(taps[0])
    assert [given.order for given in either.stored()[0].answers] == [(1, 0)]


async def test_ids_may_start_again_lower_and_even_repeat(either):
    phone = either.phone()
    for _ in range(2):
        await until(lambda: either.sandbox.updates.pending == 0)
        either.sandbox.updates.restart_ids(1000)
        await phone.send("/help")
    assert len(await take(phone)) == 6


@pytest.mark.parametrize("kind", ["500", "502", "drop"])
async def test_updates_whose_batch_was_lost_on_the_way_come_again(troubled, phone, kind):
    fault = troubled.sandbox.faults.add("getUpdates", kind, times=3, after=True)
    assert len(await finish(phone)) == 6
    assert (fault.hits, len(troubled.stored()[0].answers)) == (3, 6)


async def test_an_unreadable_update_is_reported_and_its_neighbours_are_served(either):
    either.sandbox.updates.add("message", 77, {"message_id": "?"})
    await either.phone().send("/help")
    await either.researcher.expect("An update could not be read")
    await until(lambda: either.sandbox.updates.pending + either.sandbox.world.webhook.pending == 0)


@pytest.mark.parametrize("mode", MODES)
async def test_one_person_flooding_is_slowed_and_nobody_else(tmp_path, monkeypatch, caplog, mode):
    monkeypatch.setattr(service, "DRAIN_SECONDS", 0.05)
    monkeypatch.setattr(intake, "MAX_PER_CHAT", 10)
    async with running_lab(tmp_path, flood_limits=True, **settings_for(mode)) as lab:
        await lab.open_poll()
        flooder = lab.phone()
        for _ in range(300):
            flooder.send_nowait("/help")
        assert len(await take(lab.phone())) == 6
        await until(lambda: lab.sandbox.updates.pending + lab.sandbox.world.webhook.pending == 0)
        assert len(flooder.messages) < 100
        assert len(lab.rows("SELECT * FROM inbox WHERE content IS NOT NULL")) <= 10
        assert len(lab.rows("SELECT * FROM outbox")) <= delivery.MAX_BACKLOG + 2
        assert caplog.text.count("floods the bot") == 1


async def test_beyond_the_limit_updates_wait_at_telegram(either, monkeypatch):
    phone = either.phone()
    await begin(phone)
    with monkeypatch.context() as patch:
        patch.setattr(intake, "MAX_IN_HAND", 0)
        phone.tap_nowait("Option A")
        await asyncio.sleep(0.15)
        assert either.sandbox.updates.pending + either.sandbox.world.webhook.pending >= 1
        assert read_question(phone.last).number == 1
    await phone.expect("Question 2 of")


@pytest.mark.parametrize(
    ("update", "kind", "text"),
    [
        ({"message": MESSAGE | {"text": "50 \ud83d"}}, "text", "50 ?"),
        ({"message": MESSAGE | {"text": "a", "poll": "a shape yet unknown"}}, "text", "a"),
        ({"edited_message": MESSAGE | {"text": "b"}}, "edit", "b"),
        ({"message": MESSAGE | {"document": FILE}}, "file", "f1"),
        ({"message": MESSAGE | {"document": FILE, "animation": FILE}}, "other", ""),
        ({"message": MESSAGE | {"contact": USER}}, "other", ""),
        ({"message": MESSAGE | {"chat": {"id": -1}, "text": "/report x"}}, "text", "/report"),
        ({"callback_query": {"id": "1", "from": USER, "inline_message_id": "i"}}, "tap", ""),
    ],
)
def test_only_what_is_needed_is_kept(update, kind, text):
    arrival = read_update({"update_id": 1, **update}, 0)
    assert (arrival.update.kind, arrival.update.text, arrival.update.language) == (kind, text, "he")
    assert "Zebulon" not in repr(arrival)


@pytest.mark.parametrize(
    "update",
    [
        {"message": MESSAGE | {"chat": {"id": -1}, "text": "talk"}},
        {"message": MESSAGE | {"from": None, "text": "/start"}},
        {"edited_message": MESSAGE | {"location": {}}},
        {"my_chat_member": {"from": USER}},
    ],
)
def test_what_asks_nothing_is_not_kept(update):
    assert read_update({"update_id": 1, **update}, 0) is None
