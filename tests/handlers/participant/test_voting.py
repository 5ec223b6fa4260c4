"""A group's vote, as its members meet it: tickets, a final close, and no word of research."""

import pytest

from bot.storage import connection
from bot.storage.records import finals, polls, tickets
from tests.support.taking import labels

CLUB = (
    "club government ideal_only purpose=decision total=12000 currency=EUR listed=true "
    'thanks="The result comes on Friday."'
)


@pytest.fixture
async def club(lab):
    await lab.open_poll(CLUB)
    return lab


def issue(lab, count):
    with connection.writing(lab.database) as db:
        return [f"club-{ticket.token}" for ticket in tickets.issue(db, "club", count)]


def used(lab):
    return [number for (number,) in lab.rows("SELECT number FROM tickets WHERE used ORDER BY 1")]


def close_finally(lab):
    with connection.writing(lab.database) as db:
        finals.close(db, polls.require(db, "club"), 0)


async def vote(phone, link="club"):
    await phone.open(link)
    await phone.tap("Start")
    await phone.send("6000 5850 150")
    return await phone.tap("Confirm")


async def test_a_member_sees_their_budget_and_the_closing_text_and_nothing_of_research(club):
    phone = club.phone()
    ending = await vote(phone)
    assert "€150 Health\n\nThe result comes on Friday." in ending.text
    assert labels(ending) == ["💬 Add a comment"]
    for command in ("/privacy", "/help", "/report", "/forget"):
        await phone.send(command)
    said = " ".join([phone.description, *(message.text for message in phone.messages)])
    assert [word for word in ("research", "panel", "future") if word in said.lower()] == []


async def test_only_an_unused_ticket_gets_in_and_no_row_ties_it_to_its_voter(club):
    first, second, _ = issue(club, 3)
    member, stranger = club.phone(), club.phone()
    for link in ("club", "club-made_up", "club-" + "x" * 40):
        assert "Only a personal link" in (await stranger.open(link)).text
    assert labels(await stranger.send("/start")) == []
    await vote(member, first)
    assert "already been used" in (await stranger.open(first)).text
    again = (await member.open(second)).text
    assert ("has already voted" in again, "still unused" in again) == (True, True)
    for link in (first, "club"):
        assert "Your vote is saved" in (await member.open(link)).text
    assert (used(club), len(club.stored("club"))) == ([1], 1)
    assert first.removeprefix("club-") not in str(club.rows("SELECT * FROM participations"))


async def test_whoever_had_only_looked_needs_a_ticket_and_whoever_had_begun_goes_on(club):
    looked, begun = club.phone(), club.phone()
    await looked.open("club")
    await begun.open("club")
    await begun.tap("Start")
    [link] = issue(club, 1)
    assert "Only a personal link" in (await looked.tap("Start")).text
    assert "Your vote is saved" in (await vote(looked, link)).text
    await begun.send("50 30 20")
    assert "Your vote is saved" in (await begun.tap("Confirm")).text


async def test_a_closed_poll_uses_up_no_ticket(club):
    [link] = issue(club, 1)
    await club.researcher.send("/close club")
    assert ("closed" in (await club.phone().open(link)).text, used(club)) == (True, [])


async def test_after_a_final_close_nobody_finishes_and_each_is_told(club):
    typing, confirming, away, done = (club.phone() for _ in range(4))
    await vote(done)
    for phone in (typing, confirming, away):
        await phone.open("club")
        await phone.tap("Start")
    await confirming.send("50 30 20")
    await away.send("/stop")
    await away.expect("no more messages")
    before = club.stored("club")
    close_finally(club)
    for reply in (typing.send("50 30 20"), confirming.tap("Confirm"), away.open("club")):
        assert "closed before you finished" in (await reply).text
    assert club.stored("club") == before
    assert "Your vote is saved" in (await done.open("club")).text
