"""The owner's link."""

import asyncio
import time

import pytest

from bot.envelopes import Incoming
from bot.storage import connection
from bot.storage.records import queues
from tests.support.lab import running_lab, until


@pytest.fixture
async def unowned(tmp_path):
    async with running_lab(tmp_path, admins=set()) as lab:
        yield lab


async def is_researcher(phone):
    return "only for those who run" not in (await phone.send("/polls")).text


async def restart_with_admins(lab, *admins):
    lab.settings = lab.settings.model_copy(update={"admins": frozenset(admins)})
    await lab.restart()


async def test_of_those_who_open_it_at_once_one_becomes_the_owner(unowned, caplog):
    [link], phones = unowned.owner_links, [unowned.phone() for _ in range(10)]
    replies = await asyncio.gather(*(phone.open(link) for phone in phones))
    won = ["You own this bot" in reply.text for reply in replies]
    assert sum(won) == 1
    assert [await is_researcher(phone) for phone in phones] == won
    assert link[-32:] not in caplog.text


async def test_the_owner_stays_one_and_can_add_researchers(unowned):
    [link], owner, colleague = unowned.owner_links, unowned.phone(), unowned.phone()
    await owner.send(f"here it is: {link}")
    await until(lambda: "newpoll" in owner.menu)
    await unowned.restart()
    assert unowned.owner_links == [link]
    assert "You own" in (await owner.open(link)).text
    assert "used up" in (await colleague.open(link)).text
    listed = await owner.send(f"/researchers add {colleague.user_id}")
    assert f"{owner.user_id} owner" in listed.text
    await colleague.expect("now a researcher")
    assert "Only the owners" in (await colleague.send(f"/researchers remove {owner.user_id}")).text
    assert "You are an owner" in (await owner.send(f"/researchers remove {owner.user_id}")).text


async def test_a_wrong_link_gives_nothing_and_leaves_the_right_one_working(unowned):
    [link], phone = unowned.owner_links, unowned.phone()
    for wrong in (link[:-1], link + "0", link[:-32], link[:-32] + "0" * 32):
        await phone.open(wrong)
        assert not await is_researcher(phone)
    assert "You own" in (await phone.open(link)).text


async def test_a_claim_that_was_stored_just_before_a_crash_holds(unowned):
    [link], phone = unowned.owner_links, unowned.phone()
    await phone.send("/help")
    await unowned.stop()
    text = f"/start {link.partition('=')[2]}"
    claim = Incoming("text", phone.user_id, phone.user_id, time.time(), text)
    with connection.writing(unowned.database) as db:
        queues.store_updates(db, [queues.Arrival(1, 1, claim)])
    await unowned.start()
    await phone.expect("You own")
    assert await is_researcher(phone)


async def test_setting_an_owner_ends_the_link_for_good(unowned):
    [link], phone = unowned.owner_links, unowned.phone()
    await restart_with_admins(unowned, 7)
    assert unowned.owner_links == [link]
    assert "used up" in (await phone.open(link)).text
    await restart_with_admins(unowned)
    assert "used up" in (await phone.open(link)).text
    assert "You own" in (await phone.open(unowned.owner_links[1])).text


async def test_an_owner_from_the_settings_can_remove_whoever_took_the_link(unowned):
    stranger = unowned.phone()
    await stranger.open(unowned.owner_links[0])
    await restart_with_admins(unowned, unowned.researcher.user_id)
    assert await is_researcher(stranger)
    await unowned.researcher.send(f"/researchers remove {stranger.user_id}")
    assert not await is_researcher(stranger)
