import re

import pytest

from bot.cards import Undrawable
from bot.chat import selftest, showing

ALPHABETS = 4  # Latin, Arabic, Hebrew and Cyrillic
DATA = ("polls", "participations", "questions", "answers", "tallies")


async def results(phone):
    await phone.send("/selftest")
    return await phone.expect("by eye")


def failures(message):
    return [line for line in message.text.splitlines() if line.startswith("✗")]


async def test_it_makes_every_kind_of_call_and_stores_nothing(lab):
    phone, before = lab.researcher.in_topic(7), lab.sandbox.calls.copy()
    report = await results(phone)
    assert report.text.startswith("Every check passed")
    assert len(re.findall(r"✓ \w+ card(, edited)?: \d+\.\d\d s", report.text)) == 2 * ALPHABETS
    cards = [m for m in phone.messages if m.file and m.buttons]
    assert len({card.file.data for card in cards}) == ALPHABETS
    assert any(button.url for message in phone.messages for button in message.buttons)
    assert {message.topic for message in phone.messages} == {7}
    phone.tap_nowait("Test a tap")
    assert "arrived" in await phone.acknowledged()
    phone.tap_nowait("Option A", cards[0])
    assert "nothing is stored" in await phone.acknowledged()
    assert set(lab.sandbox.calls - before) >= {
        *("sendMessage", "editMessageText", "sendPhoto", "editMessageMedia", "deleteMessage"),
        *("sendDocument", "getFile", "setMyCommands", "answerCallbackQuery", "editMessageCaption"),
    }
    assert [table for table in DATA if lab.rows(f"SELECT * FROM {table}")] == []


async def test_it_is_for_researchers(lab):
    assert "only for those who run the polls" in (await lab.phone().send("/selftest")).text


@pytest.mark.parametrize(
    ("method", "kind", "times", "told"),
    [
        ("sendPhoto", "400", 1, "English card: .* the list came instead"),
        ("sendPhoto", "500", 3, "English card: .* the list came instead"),
        ("sendPhoto", "500", 1, "English card: .* it failed at first"),
        ("editMessageMedia", "400", 1, "List, turned into a card: .* the edit was refused"),
        ("editMessageText", "400", 1, "List, edited: .* the edit was refused"),
        ("editMessageCaption", "400", 1, "Card, with a new caption: .* the edit was refused"),
        ("deleteMessage", "400", 1, "Card, replaced .* not deleted"),
        ("sendDocument", "400", 1, r"File: .* refused \(Something_unforeseen\)"),
        ("getFile", "400", 1, "File, downloaded: .* could not be fetched"),
    ],
)
async def test_it_names_the_call_that_fell_short(troubled, method, kind, times, told):
    troubled.sandbox.faults.add(method, kind, times=times)
    report = await results(troubled.researcher)
    [line] = failures(report)
    assert re.match(f"✗ {told}", line)
    assert report.text.startswith("1 of ")


async def test_a_server_that_hands_over_no_files_is_named(troubled):
    troubled.sandbox.world.serves_files = False
    assert "--local" in (await troubled.upload('code = "p2"')).text
    [line] = failures(await results(troubled.researcher))
    assert "--local" in line


async def test_it_notices_a_card_that_cannot_be_drawn(troubled, monkeypatch):
    def fail(card):
        raise Undrawable("No font has it.")

    monkeypatch.setattr(showing, "draw_card", fail)
    failed = failures(await results(troubled.researcher))
    assert len([line for line in failed if "No font has it" in line]) == 2 + 2 * ALPHABETS


async def test_it_goes_on_after_a_call_that_hangs(troubled, monkeypatch):
    monkeypatch.setattr(selftest, "PATIENCE_SECONDS", 0.5)
    troubled.sandbox.faults.add("sendMessage", "hang")
    report = await results(troubled.researcher)
    assert re.search(r"✗ List: (?!0\.[0-4]).* in time\n✗ List, edited: .* no message", report.text)
    assert "✓ File" in report.text
