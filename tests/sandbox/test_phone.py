import asyncio

import pytest
from telegram import InlineKeyboardButton, InlineKeyboardMarkup
from telegram.error import BadRequest

from tests.support.phone import Phone

OPTIONS = InlineKeyboardMarkup.from_row(
    [InlineKeyboardButton(f"Option {letter}", callback_data=letter) for letter in "AB"]
)


async def test_send_returns_the_first_new_message(bot, next_update, phone):
    await bot.send_message(phone.user_id, "old")
    sending = asyncio.create_task(phone.send("/start city"))
    message = (await next_update()).message
    assert (message.text, message.from_user.last_name) == ("/start city", phone.last_name)
    await message.reply_text("first")
    await message.reply_text("second")
    assert (await sending).text == "first"
    assert (await phone.expect("sec")).text == phone.last.text == "second"


@pytest.mark.parametrize("order", [("answer", "edit"), ("edit", "answer")])
async def test_tap_waits_for_both_acknowledgement_and_edit(bot, next_update, phone, order):
    await bot.send_message(phone.user_id, "one", reply_markup=OPTIONS)
    before = phone.last
    tapping = asyncio.create_task(phone.tap("B"))
    query = (await next_update()).callback_query
    steps = {"answer": query.answer, "edit": query.edit_message_text}
    for step in order:
        assert not tapping.done()
        await steps[step](step)
    assert ((await tapping).text, phone.toast, query.data) == ("edit", "answer", "B")
    assert (before.text, phone.last.buttons) == ("one", ())


async def test_an_edit_that_changes_nothing_ends_the_wait(bot, next_update, phone):
    await bot.send_message(phone.user_id, "one", reply_markup=OPTIONS)
    pressing = asyncio.create_task(phone.press("forged"))
    query = (await next_update()).callback_query
    await query.answer()
    with pytest.raises(BadRequest, match="not modified"):
        await query.edit_message_text("one", reply_markup=OPTIONS)
    assert (await pressing).text == "one"


async def test_a_silent_bot_fails_with_the_chat_shown(bot, phone):
    await bot.send_message(phone.user_id, "stale", reply_markup=OPTIONS)
    phone.timeout = 0.01
    phone.send_nowait("anyone?")
    with pytest.raises(AssertionError, match=r"(?s)'stale'.*Option A.*anyone\?.*updates: 1"):
        await phone.expect("stale")
    with pytest.raises(AssertionError, match="2 buttons match 'Option'"):
        phone.tap_nowait("Option")


@pytest.mark.parametrize(
    ("link", "text"),
    [
        ("a" * 64, "/start " + "a" * 64),
        ("a" * 65, "/start"),
        ("city.1", "/start"),
        ("https://t.me/bot?start=city-7&userID=9", "/start city-7"),
    ],
)
async def test_illegal_start_payloads_vanish(next_update, phone, link, text):
    opening = asyncio.create_task(phone.open(link))
    await (await next_update()).message.reply_text("hi")
    await opening
    assert phone.sent[-1].text == text


@pytest.mark.parametrize("kind", ["sticker", "voice"])
async def test_stickers_and_voice_notes_have_no_text(next_update, phone, kind):
    sending = asyncio.create_task(getattr(phone, kind)())
    message = (await next_update()).message
    await message.reply_text("hi")
    await sending
    assert message[kind].file_id and message.text is None


async def test_an_upload_can_be_downloaded(bot, next_update, phone):
    sending = asyncio.create_task(phone.upload("poll.toml", b"code = 1"))
    document = (await next_update()).message.document
    data = await (await document.get_file()).download_as_bytearray()
    await bot.send_document(phone.user_id, bytes(data), filename="סקר 1.toml", caption="back")
    reply = await sending
    assert (document.file_name, reply.text) == ("poll.toml", "back")
    assert (reply.file.name, reply.file.data) == ("סקר 1.toml", b"code = 1")


async def test_an_edit_arrives_as_an_edited_message(next_update, phone):
    editing = asyncio.create_task(phone.edit(phone.sent[-1], "50 30 20"))
    update = await next_update()
    await update.edited_message.reply_text("noted")
    assert (update.message, update.edited_message.text) == (None, "50 30 20")
    assert (await editing).text == "noted"


async def test_a_group_is_a_chat_of_its_own(sandbox, next_update):
    phone = Phone(sandbox, language=None)
    sending = asyncio.create_task(phone.in_group().send(f"/help@{sandbox.username}"))
    message = (await next_update()).message
    await message.reply_text("in private, please")
    assert (message.chat.type, message.from_user.language_code) == ("group", None)
    assert (message.entities[0].type, message.entities[0].length) == ("bot_command", 25)
    assert ((await sending).text, phone.messages) == ("in private, please", [])


async def test_a_tap_on_a_deleted_message_is_inaccessible(bot, next_update, phone):
    await bot.send_message(phone.user_id, "one", reply_markup=OPTIONS)
    message = phone.last
    phone.clear()
    phone.tap_nowait("A", message)
    assert not (await next_update()).callback_query.message.is_accessible
    with pytest.raises(BadRequest, match="to edit not found"):
        await bot.edit_message_text("two", phone.user_id, message.id)
