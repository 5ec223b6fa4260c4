"""The double-tap guard's clock. tests/handlers/test_double_taps.py tries it on every button."""

import asyncio

import pytest

from bot.chat.taps import TapGuard
from bot.envelopes import Incoming, Show
from bot.markup import compose
from bot.storage.records.queues import OutboxRow
from tests.support.taking import begin, read_question

pytestmark = pytest.mark.guarded

REPLY = OutboxRow(1, Show(7, compose("A screen")))


def tap(at, data="second", chat=7):
    return Incoming("tap", chat, chat, at, data)


def guard_after(update, delivered_at=None):
    guard = TapGuard()
    guard.note_queued(update, [REPLY], update.at)
    if delivered_at:
        guard.note_sent(REPLY, delivered_at)
    return guard


@pytest.mark.parametrize(("at", "is_double"), [(102, True), (103.49, True), (103.5, False)])
def test_half_a_second_counts_from_the_delivery(at, is_double):
    assert guard_after(tap(100, "first"), delivered_at=103).is_double(tap(at), 104) is is_double


def test_a_screen_that_is_unconfirmed_takes_its_own_buttons_but_not_the_last_one_again():
    guard = guard_after(tap(100, "first"))
    assert guard.is_double(tap(100.4), 100.4)
    assert not guard.is_double(tap(103), 103)
    assert guard.is_double(tap(103, "first"), 103)


def test_it_stops_no_text_no_other_chat_and_no_tap_after_a_text():
    text = Incoming("text", 7, 7, 100.1, "40 30 30")
    guard = guard_after(tap(100, "first"), delivered_at=100)
    assert not guard.is_double(text, 100.1)
    assert not guard.is_double(tap(100.1, chat=8), 100.1)
    guard.note_queued(text, [REPLY], 100.1)
    assert not guard.is_double(tap(100.2), 100.2)


def test_a_clock_that_is_set_back_locks_nobody_out():
    assert not guard_after(tap(5000, "first"), delivered_at=5000).is_double(tap(1400), 1400)


async def test_by_default_a_key_tapped_twice_fills_one_issue(lab):
    await lab.researcher.send("/newpoll p1 government single_peaked")
    phone = lab.phone()
    await phone.open("p1")
    for label in ("Start", "Use buttons", "20%"):
        await asyncio.sleep(0.6)
        await phone.tap(label)
    assert not await phone.acknowledged(phone.tap_nowait("20%"))
    assert lab.stored()[0].known == (20, None, None)


async def test_a_poll_with_no_least_time_has_no_guard(lab):
    await lab.open_poll()
    phone = lab.phone()
    await begin(phone)
    assert read_question(await phone.tap("Option A")).number == 2
