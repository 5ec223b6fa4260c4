"""Changing a poll that people have begun."""

import json

from bot.polls.editing.cautions import language_names
from bot.storage import connection
from bot.storage.records import people, polls
from locales import languages
from tests.support.taking import labels

FILE = """
code = "p1"
display = "list"
strategy.name = "single_peaked"
[story]
title = {en = "The club", he = "המועדון"}
issues = [{en = "Bokos", he = "ספרים"}, {en = "Sport", he = "ספורט"}, {en = "Meals", he = "אוכל"}]
"""


def stored(lab):
    with connection.reading(lab.database) as db:
        found = polls.require(db, "p1")
        return found.poll, polls.edits(db, found.id), polls.consents(db, found.id)


async def start(lab, language="en"):
    phone = lab.phone(language)
    first = await phone.open("p1")
    await phone.press(first.buttons[0].data)
    return phone


async def test_a_typo_is_mended_after_a_tap_and_the_edit_is_kept(lab):
    await lab.upload(FILE)
    phone, researcher = await start(lab), lab.researcher
    shown = await researcher.send("/set p1 story.issues.1.English=Books")
    assert "Issue 1 in English\nwas: Bokos\nnow: Books" in shown.text
    assert "⚠" not in (await researcher.expect("Change p1?")).text
    assert stored(lab)[0].issue_names()[0] == "Bokos"
    await researcher.tap("Change p1")
    assert "Books" in (await phone.send("40 30 30")).text
    poll, [edit], _ = stored(lab)
    assert (edit.before.issue_names()[0], edit.after) == ("Bokos", poll)
    assert poll.issue_names("he")[0] == "ספרים"


async def test_a_swap_is_refused_or_stands_right_over_the_button(lab):
    await lab.upload(FILE)
    await start(lab)
    swapped = FILE.replace("Sport", "Meals").replace('"Meals", he = "אוכל"', '"Sport", he = "אוכל"')
    assert "The order of the issues" in (await lab.upload(swapped)).text
    await lab.upload(swapped.replace("Meals", "Meal").replace("Sport", "Sports"))
    asked = await lab.researcher.expect("Replace it?")
    assert "⚠ Issue 2 in English looks like issue 3" in asked.text
    assert asked.text.endswith("was: Meals\nnow: Sports")


async def test_a_yes_from_before_anyone_began_does_not_reword_their_poll(lab):
    await lab.upload(FILE)
    asked = await lab.upload(FILE.replace("Sport", "Roads"))
    await start(lab)
    await lab.researcher.tap("Replace it", asked)
    assert "other words" in (await lab.researcher.expect("has changed since")).text
    assert stored(lab)[0].issue_names()[1] == "Sport"


async def test_narrowing_the_offer_asks_and_spares_whoever_has_begun(lab):
    await lab.open_poll("p1 government single_peaked display=list")
    phone = await start(lab, "he")
    asked = await lab.researcher.send('/set p1 consent.en="A study."')
    assert f"no longer be offered {language_names(languages()[1:])}." in asked.text
    assert stored(lab)[0].offered == languages()
    await lab.researcher.tap("Change p1")
    assert "ביטחון" in (await phone.send("40 30 30")).text
    assert "A study." in (await lab.phone("he").open("p1")).text


async def test_a_consent_gains_a_language_and_each_change_is_a_version(lab):
    await lab.open_poll('p1 government single_peaked questions=demographics consent="A study."')
    await start(lab)
    assert labels(await lab.researcher.send("/set p1 consent.he=מחקר")) == []
    await lab.researcher.send("/set p1 quota=9")
    await lab.researcher.send("/set p1 consent=none")
    await lab.researcher.tap("Change p1")
    plain = "A study."
    assert [version.text for version in stored(lab)[2]] == [
        plain,
        dict.fromkeys(languages(), plain) | {"he": "מחקר"},
        None,
    ]


async def test_a_question_that_the_last_release_asked_can_be_answered(lab):
    await lab.upload(FILE)
    old = stored(lab)[0].as_table()
    with connection.writing(lab.database) as db:
        asked = {"replace": 1, "old": old, "new": old | {"quota": 7}}
        id = people.add_confirmation(db, lab.researcher.user_id, asked, 2e9)
    again = await lab.researcher.press(f"/confirm {id} yes", lab.researcher.last)
    assert "upgraded since I asked" in again.text
    await lab.researcher.tap("Replace it")
    assert stored(lab)[0].quota == 7


async def test_a_deleted_polls_texts_leave_the_unanswered_questions(lab):
    await lab.upload(FILE)
    await lab.open_poll("p2 government biennial")
    await lab.researcher.send("/set p2 languages=en")
    await lab.researcher.send("/set p* languages=en")
    await lab.researcher.send("/delete p1")
    await lab.researcher.tap("Delete p1")
    [(left,)] = lab.rows("SELECT content FROM confirmations")
    assert json.loads(left)["polls"] == [2]


async def test_a_long_edit_is_shown_whole_in_several_messages(lab):
    def file(word):
        text = f"{word} " + "word " * 90
        entry = '[[questions]]\nname = "q{}"\nkind = "text"\ntext = "{} {}"\n'
        return FILE + "".join(entry.format(number, number, text) for number in range(9))

    await lab.upload(file("Wrod"))
    await start(lab)
    await lab.upload(file("Word"))
    await lab.researcher.expect("Replace it?")
    shown = "".join(message.text for message in lab.researcher.messages)
    assert (shown.count("Wrod"), shown.count("Word")) == (9, 9)
