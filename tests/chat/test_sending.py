"""Cards, with the list wherever one fails, and the limits on groups and toasts."""

import pytest

from bot.chat import sending
from bot.survey.screens import notices
from tests.support.lab import until
from tests.support.taking import answer, begin, finish, read_question


def displays(lab, code="p1"):
    return [answer.display for answer in lab.stored(code)[0].answers]


async def test_each_tap_costs_one_edit_until_the_ending_replaces_the_card(troubled, phone):
    assert phone.last.file.data.startswith(b"\x89PNG")
    before = troubled.sandbox.calls.copy()
    await finish(phone)
    await until(lambda: not any(message.file for message in phone.messages))
    made = troubled.sandbox.calls - before
    for method in [name for name in made if "My" in name or name == "getUpdates"]:
        del made[method]
    assert made == {
        "editMessageMedia": 5,
        "answerCallbackQuery": 6,
        "sendMessage": 1,
        "deleteMessage": 1,
    }


async def test_a_double_tap_on_the_last_card_brings_one_ending(troubled, phone):
    for _ in range(5):
        await answer(phone)
    last = phone.last
    troubled.sandbox.faults.add("deleteMessage", "400")
    await phone.tap("Option A", last)
    await phone.tap("Option A", last)
    assert sum("Thank you" in message.text for message in phone.messages) == 1


@pytest.mark.parametrize(("kind", "times"), [("400", 1), ("500", 3)])
async def test_a_card_that_cannot_be_sent_comes_as_the_list(troubled, phone, kind, times):
    for method in ("editMessageMedia", "sendPhoto"):
        troubled.sandbox.faults.add(method, kind, times=times)
    await answer(phone)
    assert (phone.last.file, read_question(phone.last).number) == (None, 2)
    troubled.sandbox.faults.clear()
    await finish(phone)
    assert displays(troubled) == ["card", "list", *["card"] * 4]


async def test_so_does_one_that_cannot_be_drawn(troubled):
    await troubled.upload(
        'code = "p2"\nstory = {title = "t", issues = ["📚", "道路", "Food"]}\n'
        'strategy.name = "single_peaked"\nalertness.min_seconds = 0'
    )
    phone = troubled.phone()
    question = await begin(phone, "p2")
    assert (question.file, "道路" in question.text) == (None, True)
    await answer(phone)
    assert displays(troubled, "p2") == ["list"]


async def test_a_ranking_and_a_double_tap_upload_no_second_picture(troubled):
    await troubled.open_poll("p2 municipal issue_weights")
    await begin(phone := troubled.phone(), "p2")
    while len(read_question(phone.last).options) == 2:
        await answer(phone)
    await until(lambda: not troubled.rows("SELECT * FROM outbox"))
    first, before = phone.last, troubled.sandbox.calls.copy()
    await answer(phone)
    picture = phone.last.file.id
    await phone.press(first.buttons[0].data)
    made = troubled.sandbox.calls - before
    assert (made["editMessageCaption"], made["editMessageMedia"]) == (3, 1)
    assert phone.last.file.id == picture != first.file.id


async def test_a_double_tap_on_start_leaves_the_story(troubled):
    story = await (phone := troubled.phone()).open("p1")
    for tap in [phone.tap_nowait("Start", story) for _ in range(2)]:
        await phone.acknowledged(tap)
    await until(lambda: not troubled.rows("SELECT * FROM outbox"))
    kept, request = phone.messages
    assert (kept.text, kept.buttons, bool(request.buttons)) == (story.text, (), True)


async def test_a_reply_to_a_topic_that_is_gone_comes_in_the_chat_itself(troubled):
    phone = troubled.researcher.in_topic(7)
    troubled.sandbox.world.chats[troubled.sandbox.researcher_id].topics.clear()
    reply = await phone.send("/polls")
    assert (reply.buttons[0].data, reply.topic) == ("/poll p1", None)


async def test_a_group_is_pointed_to_the_private_chat_once_a_minute(lab, monkeypatch):
    members = [lab.phone().in_group() for _ in range(25)]
    for member in members:
        member.send_nowait("/start")
    await until(lambda: lab.rows("SELECT count(*) FROM inbox WHERE content IS NULL") == [(25,)])
    await until(lambda: not lab.rows("SELECT * FROM outbox"))
    assert lab.sandbox.calls["sendMessage"] == 1
    monkeypatch.setattr(sending, "GROUP_SECONDS", 0)
    assert (await members[0].send("/start")).buttons[0].url


async def test_a_toast_beyond_telegrams_limit_is_cut(lab, monkeypatch):
    monkeypatch.setattr(notices, "toast", lambda *_: "🙂" * 150)
    phone = lab.phone()
    await phone.press("gone", await phone.send("/help"))
    assert await until(lambda: phone.toast) == "🙂" * 99 + "…"
