import asyncio

import pytest
from telegram.error import BadRequest, Conflict, InvalidToken


def texts(updates):
    return [update.message.text for update in updates]


async def start_poll(sandbox, bot):
    """A long poll that has reached the sandbox."""
    arrival = sandbox.faults.add("getUpdates", "delay", seconds=0)
    polling = asyncio.create_task(bot.get_updates(timeout=5))
    await arrival.struck.wait()
    return polling


async def test_updates_stay_until_an_offset_confirms_them(sandbox, bot, phone):
    for text in "abc":
        phone.send_nowait(text)
    batch = await bot.get_updates(limit=2)
    assert texts(batch) == ["a", "b"]
    assert texts(await bot.get_updates()) == ["a", "b", "c"]
    assert texts(await bot.get_updates(batch[-1].update_id + 1)) == ["c"]
    await bot.delete_webhook(drop_pending_updates=True)
    assert sandbox.updates.pending == 0


async def test_a_second_poller_ends_the_first(sandbox, bot, phone):
    first = await start_poll(sandbox, bot)
    second = await start_poll(sandbox, bot)
    with pytest.raises(Conflict, match="other getUpdates"):
        await first
    phone.send_nowait("a")
    assert texts(await second) == ["a"]


async def test_revoking_the_token_ends_a_poll(sandbox, bot):
    polling = await start_poll(sandbox, bot)
    sandbox.revoke_token()
    for call in [polling, bot.get_me()]:
        with pytest.raises(InvalidToken):
            await call


async def test_allowed_updates_linger(bot, phone):
    await bot.get_updates(allowed_updates=["callback_query"])
    await bot.get_updates()
    phone.send_nowait("lost")
    await bot.get_updates(allowed_updates=["message"])
    phone.send_nowait("kept")
    assert texts(await bot.get_updates()) == ["kept"]


async def test_taps_expire_long_before_messages(sandbox, bot, phone):
    tap = phone.press_nowait("x", phone.send_nowait("a"))
    sandbox.clock.advance(140)
    assert len(await bot.get_updates()) == 2
    sandbox.clock.advance(11)
    assert texts(await bot.get_updates()) == ["a"]
    with pytest.raises(BadRequest, match="too old"):
        await bot.answer_callback_query(tap.id)
    sandbox.clock.advance(24 * 60 * 60)
    assert await bot.get_updates() == ()


async def test_updates_can_be_reordered_and_repeated(sandbox, bot, phone):
    sandbox.updates.reorder(2)
    for text in "abc":
        phone.send_nowait(text)
    batch = await bot.get_updates()
    assert texts(batch) == ["b", "a", "c"]
    sandbox.updates.repeat()
    assert await bot.get_updates(batch[-1].update_id + 1) == batch[-1:]


async def test_ids_can_start_again_lower(sandbox, bot, phone):
    phone.send_nowait("old")
    (old,) = await bot.get_updates()
    sandbox.updates.restart_ids(7)
    phone.send_nowait("new")
    for _ in range(2):  # the stale offset confirms nothing of the new run
        assert [update.update_id for update in await bot.get_updates(old.update_id + 1)] == [7]
    assert await bot.get_updates(8) == ()
