"""A choice counts only if there was time to see its question, and is timed from its delivery."""

import asyncio

from tests.support.lab import until
from tests.support.taking import begin, read_question

PACED = "p1 government single_peaked num_pairs=4 min_seconds="


async def clock_runs(lab):
    return await until(lambda: lab.stored()[0].shown_at)


async def too_soon(phone, label):
    """Whether the tap was turned down: in the caption of a card, or else in a toast."""
    is_card = phone.last.file is not None
    phone.tap_nowait(label)
    toast = await phone.acknowledged()
    if is_card:
        return not toast and await phone.expect("Please read it")
    return "Please read it" in (toast or "")


async def test_by_default_a_poll_has_cards_and_waits_seven_tenths_of_a_second(lab):
    await lab.researcher.send("/newpoll p1 government single_peaked")
    content = (await lab.researcher.send("/file p1")).file.data.decode()
    assert 'display = "card"' in content
    assert "min_seconds = 0.7" in content


async def test_the_second_half_of_a_double_tap_is_not_an_answer(lab):
    await lab.open_poll(PACED + "1")
    phone = lab.phone()
    await begin(phone)
    shown_at = await clock_runs(lab)
    assert await too_soon(phone, "Option A")
    assert (lab.stored()[0].answers, lab.stored()[0].shown_at) == ((), shown_at)
    await asyncio.sleep(1)
    assert read_question(await phone.tap("Option B")).number == 2
    assert lab.stored()[0].orders == [(1, 0)]


async def test_a_wait_for_telegram_is_not_thinking_and_each_question_has_its_own_clock(lab):
    await lab.open_poll(PACED + "0")
    phone = lab.phone()
    await begin(phone)
    first_shown = await clock_runs(lab)
    lab.sandbox.faults.add("editMessageMedia", "429", seconds=1)
    phone.tap_nowait("Option A")
    await phone.tap("Option A")  # a double tap, whose reply waits behind the first's
    await phone.expect("Question 2")
    second_shown = await clock_runs(lab)
    await phone.send("hello")  # shows the question again, and restarts nothing
    await phone.tap("Option A")
    first, second = lab.stored()[0].answers
    assert second_shown >= first.at + 1
    assert first.seconds == round(first.at - first_shown, 3)
    assert second.seconds == round(second.at - second_shown, 3)


async def test_start_restarts_the_clock(lab):
    await lab.open_poll(PACED + "0")
    phone = lab.phone()
    await begin(phone)
    before = await clock_runs(lab)
    await phone.send("/start")
    assert await clock_runs(lab) > before


async def test_a_tap_is_taken_untimed_if_its_question_may_have_come_earlier(lab):
    await lab.open_poll(PACED + "60")
    lab.sandbox.faults.add("editMessageMedia", "drop", after=True)
    phone = lab.phone()
    await begin(phone)
    await until(lambda: not lab.rows("SELECT * FROM outbox"))
    await phone.tap("Option A")
    assert [answer.seconds for answer in lab.stored()[0].answers] == [None]


async def test_a_tap_is_too_soon_also_before_telegram_confirms_its_screen(lab):
    await lab.open_poll(PACED + "60")
    lab.sandbox.faults.add("editMessageMedia", "delay", after=True, seconds=0.5)
    phone = lab.phone()
    await begin(phone)
    assert await too_soon(phone, "Option A")


async def test_a_double_tap_on_the_keypad_confirms_nothing(lab):
    await lab.open_poll(PACED + "60")
    phone = lab.phone()
    await phone.open("p1")
    for label in ("Start", "Use buttons", "50%", "50%", "0%"):
        await phone.tap(label)
    assert await too_soon(phone, "Confirm")


async def test_a_time_that_spans_a_restart_is_left_empty(lab):
    await lab.open_poll(PACED + "0")
    phone = lab.phone()
    await begin(phone)
    await clock_runs(lab)
    await lab.restart()
    await phone.tap("Option A")
    assert [answer.seconds for answer in lab.stored()[0].answers] == [None]
