"""Which calls a screen takes, seen from a real sender and delivery on the sandbox."""

import asyncio
from dataclasses import replace
from types import SimpleNamespace

import pytest

from bot.cards import draw_card
from bot.chat.client import make_bot
from bot.chat.delivery import Delivery
from bot.chat.sending import Sender
from bot.envelopes import Show
from bot.markup import Button, Card, CardColumn, Screen, compose
from bot.runtime.floods import FloodWaits
from bot.sandbox import Sandbox
from bot.storage.records import queues
from bot.storage.writer import Database
from tests.support.lab import until
from tests.support.phone import Phone


def card(share):
    budgets = [("Ideal", (50, 50)), ("A", (share, 100 - share)), ("B", (10, 90))]
    ideal, *options = (CardColumn(label, (shares,)) for label, shares in budgets)
    return Card("en", ("Roads", "Parks"), ideal, tuple(options))


def screen(share, caption):
    return Screen(caption, ((Button(caption, caption),),), card(share), caption)


class Rig:
    def __init__(self, sandbox, database, path, bot, tasks):
        self.sandbox, self.phone = sandbox, Phone(sandbox)
        self.phone.send_nowait("hello")
        self.chat, self._database = self.phone.user_id, database
        site = SimpleNamespace(database=path, researchers=lambda db: [])
        self._new = lambda: Delivery(tasks, database, Sender(bot, FloodWaits()), site)
        self._delivery = self._new()

    async def restart(self, *left_over):
        await self._database.run(lambda db: queues.add_messages(db, left_over))
        self._delivery = self._new()
        await self._delivery.resume()
        await until(lambda: not self._delivery.pending)

    async def deliver(self, *shows):
        """The calls that these took."""
        before = self.sandbox.calls.copy()
        self._delivery.add(await self._database.run(lambda db: queues.add_messages(db, shows)))
        await until(lambda: not self._delivery.pending)
        return sorted((self.sandbox.calls - before).elements())

    def edit(self, screen):
        return Show(self.chat, screen, self.phone.last.id, bool(self.phone.last.file))

    def shows(self, share, caption):
        last = self.phone.last
        seen = last.file.data, last.text, last.buttons[0].label, last.caption_above
        return seen == (draw_card(card(share)), caption, caption, True)


@pytest.fixture
async def rig(tmp_path):
    """With the card of 30 in the chat."""
    path = tmp_path / "bot.db"
    async with (
        Sandbox() as sandbox,
        Database.open(path, tmp_path / "ledger") as database,
        make_bot(sandbox.token, sandbox.url) as bot,
        asyncio.TaskGroup() as tasks,
    ):
        rig = Rig(sandbox, database, path, bot, tasks)
        await rig.deliver(Show(rig.chat, screen(30, "first")))
        yield rig


async def test_only_a_new_picture_is_uploaded(rig):
    for share, caption, call in [
        (30, "second", "editMessageCaption"),
        (30, "second", "editMessageCaption"),
        (40, "third", "editMessageMedia"),
        (40, "fourth", "editMessageCaption"),
        (30, "fifth", "editMessageMedia"),
    ]:
        assert await rig.deliver(rig.edit(screen(share, caption))) == [call]
        assert rig.shows(share, caption)


async def test_each_message_has_its_own_picture(rig):
    older = rig.edit(screen(40, "older"))
    await rig.deliver(Show(rig.chat, screen(40, "newer")))
    assert await rig.deliver(older) == ["editMessageMedia"]


async def test_a_refused_caption_leads_to_an_upload(rig):
    rig.sandbox.faults.add("editMessageCaption", "400")
    calls = await rig.deliver(rig.edit(screen(30, "second")))
    assert calls == ["editMessageCaption", "editMessageMedia"]
    assert rig.shows(30, "second")


async def test_a_picture_that_may_have_changed_is_not_trusted(rig):
    """The edit takes effect, though the bot is told that it failed."""
    back = rig.edit(screen(30, "back"))
    rig.sandbox.faults.add("editMessageMedia", "400", after=True)
    rig.sandbox.faults.add("sendPhoto", "403")
    await rig.deliver(rig.edit(screen(40, "second")))
    await rig.deliver(back)
    assert rig.shows(30, "back")


@pytest.mark.parametrize("cause", ["no answer", "a crash"])
async def test_nor_is_one_that_a_late_edit_may_still_change(rig, cause):
    if cause == "no answer":
        rig.sandbox.faults.add("editMessageMedia", "drop")
        await rig.deliver(rig.edit(screen(40, "second")))
    else:
        await rig.restart(rig.edit(screen(40, "second")))
    late = rig.phone.last
    await rig.deliver(rig.edit(screen(45, "third")))
    rig.sandbox.world.chats[rig.chat].put(late)
    await rig.deliver(rig.edit(screen(45, "fourth")))
    assert rig.shows(45, "fourth")


async def test_after_a_restart_the_picture_is_uploaded_once(rig):
    await rig.restart()
    assert await rig.deliver(rig.edit(screen(30, "second"))) == ["editMessageMedia"]
    assert await rig.deliver(rig.edit(screen(30, "third"))) == ["editMessageCaption"]


async def test_a_long_wait_on_a_caption_brings_the_list(rig):
    rig.sandbox.faults.add("editMessageCaption", "429", seconds=3600)
    await rig.deliver(rig.edit(screen(30, "second")))
    assert [(message.text, message.file) for message in rig.phone.messages] == [("second", None)]


async def test_a_rush_keeps_under_90_uploads_and_stops_at_a_flood_wait(rig):
    phones = [Phone(rig.sandbox) for _ in range(130)]
    for phone in phones:
        phone.send_nowait("hello")
    slow = rig.sandbox.faults.add("upload", "delay", times=80, seconds=1)
    refusing = rig.sandbox.faults.add("upload", "flood400", times=None, seconds=3600)
    await rig.deliver(*(Show(phone.user_id, screen(30, "first")) for phone in phones))
    assert 50 < rig.sandbox.world.most_uploads < 90
    assert sum(bool(phone.last.file) for phone in phones) == slow.hits
    refused = refusing.hits
    await rig.deliver(*(Show(phone.user_id, screen(40, "second")) for phone in phones))
    assert ({phone.last.text for phone in phones}, refusing.hits) == ({"second"}, refused)


@pytest.mark.parametrize("trouble", [None, "refused", "inaccessible", "crash"])
async def test_a_final_edit_leaves_one_story_that_a_second_tap_does_not_replace(rig, trouble):
    rig.phone.clear()
    await rig.deliver(Show(rig.chat, compose("story", buttons=[[Button("Start", "start")]])))
    final, second_tap = replace(rig.edit(compose("story")), final_edit=True), rig.edit(compose("2"))
    if trouble == "refused":
        rig.sandbox.faults.add("editMessageText", "400")
    if trouble == "inaccessible":
        await rig.deliver(replace(final, edit=None), Show(rig.chat, compose("2")))
    else:
        send = rig.restart if trouble == "crash" else rig.deliver
        await send(final, Show(rig.chat, compose("1")), second_tap)
    assert [message.text for message in rig.phone.messages] == ["story", "2"]
    assert bool(rig.phone.messages[0].buttons) == (trouble in ("refused", "inaccessible"))
    if trouble != "inaccessible":
        await rig.deliver(Show(rig.chat, compose("3")), replace(second_tap, screen=compose("4")))
        assert [message.text for message in rig.phone.messages] == ["story", "2", "3", "4"]
