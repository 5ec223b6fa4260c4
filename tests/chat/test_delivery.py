import asyncio

import pytest

from bot import service
from bot.chat import client, delivery, sending
from bot.chat.showing import as_plain_text
from bot.envelopes import Show
from bot.markup import Button, Screen, compose
from bot.sandbox.text import parse_html, utf16_length
from bot.storage import connection
from bot.storage.records import queues
from tests.support.lab import until
from tests.support.taking import answer, begin, finish, labels, read_question, take

WITH_PANEL = """
code = "p2"
story = "government"
strategy = { name = "single_peaked", num_pairs = 4 }
alertness.min_seconds = 0
panel.completed = { url = "https://panel.example/done?id=7&ok=1", code = "PAY7" }
"""


def orders(lab):
    return [given.order for given in lab.stored()[0].answers]


async def settled(lab):
    await until(lambda: lab.rows("SELECT * FROM outbox") == [])


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("kind", ["500", "502", "drop", "hang"])
async def test_a_failed_edit_is_made_again(troubled, phone, monkeypatch, kind, after):
    if kind == "hang":
        monkeypatch.setattr(client, "READ_SECONDS", 0.2)
    fault = troubled.sandbox.faults.add("editMessageMedia", kind, times=2, after=after)
    count = len(phone.messages)
    phone.tap_nowait("Option B")
    await phone.expect("Question 2 of")
    await settled(troubled)
    assert (fault.hits, len(phone.messages), read_question(phone.last).number) == (2, count, 2)
    assert orders(troubled) == [(1, 0)]


@pytest.mark.parametrize("kind", ["429", "hang"])
async def test_one_chats_trouble_delays_no_other(troubled, phone, monkeypatch, kind):
    monkeypatch.setattr(service, "DRAIN_SECONDS", 0.05)
    fault = troubled.sandbox.faults.add("*", kind, phone.user_id, None, seconds=600)
    phone.tap_nowait("Option A")
    await fault.struck.wait()
    assert len(await take(troubled.phone())) == 6
    assert read_question(phone.last).number == 1
    await troubled.stop()
    troubled.sandbox.faults.clear()
    await troubled.start()
    await phone.expect("Question 2 of")


@pytest.mark.parametrize("kind", ["hang", "429", "500", "400"])
async def test_the_screen_needs_no_acknowledgement(troubled, phone, monkeypatch, caplog, kind):
    monkeypatch.setattr(service, "DRAIN_SECONDS", 0.05)
    troubled.sandbox.faults.add("answerCallbackQuery", kind, times=None, seconds=600)
    for number in (2, 3):
        phone.tap_nowait("Option A")
        await phone.expect(f"Question {number} of")
    assert "ERROR" not in caplog.text


async def test_a_menu_that_must_wait_holds_up_no_reply(troubled, monkeypatch):
    monkeypatch.setattr(delivery, "MENU_SECONDS", 0.05)
    limited = troubled.sandbox.faults.add("setMyCommands", "429", times=None, seconds=3600)
    await troubled.restart()
    await troubled.researcher.send("/polls")
    assert limited.hits


async def test_a_deleted_message_is_replaced_by_a_new_one(troubled, phone):
    question = phone.last
    phone.tap_nowait("Option A")
    phone.delete(question)
    assert (await phone.expect("Question 2 of")).id > question.id


async def test_a_tap_on_an_inaccessible_message_counts(troubled, phone):
    question = phone.last
    assert (await phone.tap("Option B", accessible=False)).id > question.id
    assert orders(troubled) == [(1, 0)]


async def test_whoever_blocks_the_bot_keeps_their_answer_and_can_return(troubled, phone, caplog):
    phone.tap_nowait("Option B")
    phone.block()
    await phone.acknowledged()
    await settled(troubled)
    phone.unblock()
    assert read_question(await phone.send("/start")).number == 2
    assert orders(troubled) == [(1, 0)]
    assert "ERROR" not in caplog.text


async def test_edits_that_are_always_refused_become_new_messages(troubled, phone):
    troubled.sandbox.faults.add("editMessageMedia", "400", times=None)
    assert len(await finish(phone)) == 6
    assert troubled.stored()[0].outcome == "completed"


async def test_a_refused_ending_still_gives_its_link_and_is_reported(troubled):
    await troubled.upload(WITH_PANEL)
    phone = troubled.phone()
    await begin(phone, "p2")
    for _ in range(5):
        await answer(phone)
    troubled.sandbox.faults.add("sendMessage", "400", phone.user_id)
    await answer(phone)
    assert "https://panel.example/done?id=7&ok=1" in phone.last.text
    assert "PAY7" in phone.last.text
    assert any("comment" in label for label in labels(phone.last))
    await troubled.researcher.expect("A message failed (Something_unforeseen)")


async def test_a_tap_on_a_message_that_came_twice_is_answered_below_both(troubled):
    phone = troubled.phone()
    troubled.sandbox.faults.add("sendMessage", "drop", phone.user_id, after=True)
    first = await phone.open("p1")
    await until(lambda: len(phone.messages) == 2)
    prompt = await phone.tap("Start", first)
    assert prompt == phone.last
    assert prompt.text != first.text


async def test_a_message_that_alone_keeps_failing_is_set_aside(troubled, phone, monkeypatch):
    monkeypatch.setattr(sending, "MAX_LONE_FAILURES", 3)
    fault = troubled.sandbox.faults.add("*", "500", phone.user_id, None)
    phone.tap_nowait("Option A")
    await until(lambda: fault.hits > 8)  # with nothing else going out, Telegram may be down
    assert len(troubled.rows("SELECT * FROM outbox WHERE chat = ?", phone.user_id)) == 1
    other = troubled.phone()
    async with asyncio.timeout(20):
        while troubled.rows("SELECT * FROM outbox WHERE chat = ?", phone.user_id):
            await other.send("/help")
    await troubled.researcher.expect("Undeliverable")
    troubled.sandbox.faults.clear()
    assert read_question(await phone.send("/start")).number == 2


async def test_a_screen_outlasts_an_outage(either):
    phone = either.phone()
    await begin(phone)
    hung = either.sandbox.faults.add("editMessageMedia", "hang")
    phone.tap_nowait("Option A")
    await hung.struck.wait()
    async with either.sandbox.outage():
        await asyncio.sleep(0.1)
    await phone.expect("Question 2 of")
    assert len(await finish(phone)) == 5


def test_a_salvaged_screen_is_legal_and_keeps_its_end():
    back = Button("Back", "b")
    screen = Screen("<b>😀" * 3000 + "1 &lt; 2", ((Button("Go", url="http://x/?a&b"),), (back,)))
    plain = as_plain_text(screen)
    text = parse_html(plain.html).text
    assert text.endswith("😀1 < 2\n\nGo\nhttp://x/?a&b")
    assert 4094 < utf16_length(text) <= 4096
    assert plain.buttons == ((back,),)


async def test_a_stop_lets_a_paced_message_settle_so_that_it_comes_once(troubled):
    phone = troubled.phone()
    await phone.send("/help")
    slow = troubled.sandbox.faults.add("sendMessage", "delay", after=True, seconds=0.3)
    await troubled.stop()
    with connection.writing(troubled.database) as db:
        queues.add_messages(db, [Show(phone.user_id, compose("An invitation"))], paced=True)
    await troubled.start()
    await slow.struck.wait()
    await troubled.stop()
    assert phone.last.text == "An invitation"
    assert troubled.rows("SELECT * FROM outbox") == []
