"""Which consent text each person saw."""

from bot.storage import connection
from bot.storage.records import polls
from tests.support.taking import labels


async def test_every_version_is_kept_and_start_counts_only_under_the_text_shown(lab):
    await lab.open_poll("p1 government single_peaked consent=First")
    early, slow = lab.phone(), lab.phone()
    await early.open("p1")
    await early.tap("Start")
    await slow.open("p1")
    await lab.researcher.send("/set p1 consent=Second")
    await lab.researcher.send("/set p1 quota=9")
    again = await slow.tap("Start")
    assert "Second" in again.text
    assert "read it again" in again.text
    assert lab.stored()[1].started_at is None
    await slow.tap("Start")
    await early.send("40 30 30")
    assert [state.consent_version for state in lab.stored()] == [1, 2]
    await early.send("/stop")
    await early.expect("no more messages")
    await early.send("/start")
    await early.tap("No thanks")
    assert lab.stored()[0].consent_version == 1
    await early.tap("Continue")
    await early.tap("Start")
    assert lab.stored()[0].consent_version == 2
    with connection.reading(lab.database) as db:
        assert [kept[:2] for kept in polls.consents(db, 1)] == [(1, "First"), (2, "Second")]


async def test_whoever_comes_back_cannot_start_under_a_text_that_they_never_saw(lab):
    await lab.open_poll("p1 government single_peaked consent=First")
    phone = lab.phone()
    await phone.open("p1")
    await phone.tap("Start")
    assert "Your progress is kept" in (await phone.send("/stop")).text
    await phone.expect("no more messages")
    assert "First" in (await phone.send("/start")).text
    await lab.researcher.send("/set p1 consent=Second")
    again = await phone.tap("Start")
    assert "Second" in again.text
    assert "read it again" in again.text
    assert lab.stored()[0].consent_version == 1
    await phone.tap("Start")
    assert lab.stored()[0].consent_version == 2


async def test_whoever_stops_is_not_asked_to_read_a_changed_text(lab):
    await lab.open_poll("p1 government single_peaked consent=First")
    phone = lab.phone()
    await phone.open("p1")
    await lab.researcher.send("/set p1 consent=Second")
    await phone.send("/stop")
    await phone.expect("no more messages")
    assert not any("read it again" in message.text for message in phone.messages)


async def test_an_ethics_boards_text_comes_whole_before_the_buttons(lab):
    text = "\n\n".join(
        [" ".join(f"so-called-{n}" for n in range(400)), "😀 " * 1000, "שלום\n" * 250]
    )
    reply = await lab.upload(
        f'code = "p1"\nstory = "government"\nconsent = """{text}"""\nstrategy.name = "biennial"'
    )
    assert "is open" in reply.text
    phone = lab.phone()
    await phone.open("p1")
    await phone.expect("/privacy")
    story, *parts, last = phone.messages
    assert "Defense" in story.text
    assert " ".join(part.text for part in parts).replace("\u200e", "").split() == text.split()
    assert labels(last)[0] == "Start"
    assert "use the buttons" in (await phone.send("ok")).text
