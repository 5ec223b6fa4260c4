"""Blocks, places, tickets and a final close, where they meet people who are under way."""

import re
import time

import pytest

from bot.envelopes import ReportRequest
from bot.handlers.participant.progress import queue_reminders
from bot.reports.build import read_snapshot
from bot.reports.sections.participants import omission_notes
from bot.storage import connection
from tests.support.lab import until
from tests.support.taking import answer, begin, finish, labels, take

PAID = "p1 government single_peaked num_pairs=2 panel.completed.code=PAID panel.blocked.code=OUT"
CLUB = "club government ideal_only purpose=decision total=12000 currency=EUR"


async def vote(phone, link="club", ballot="6000 4000 2000"):
    await phone.open(link)
    await phone.tap("Start")
    await phone.send(ballot)
    return await phone.tap("Confirm")


async def tickets(lab, count):
    await lab.researcher.send(f"/tickets club {count}")
    return re.findall(r"start=(\S+)", lab.researcher.last.file.data.decode())


async def stop(lab, phone):
    await phone.send("/stop")
    await until(lambda: not lab.rows("SELECT * FROM outbox"))  # it has a second reply


def execute(lab, statement):
    with connection.writing(lab.database) as db:
        db.execute(statement)


def reported(lab):
    return read_snapshot(lab.database, ReportRequest("poll", ("club",))).studies[0]


async def test_a_block_ends_a_poll_under_way_and_unblocking_leads_back_to_the_same_question(lab):
    await lab.open_poll(PAID)
    await begin(phone := lab.phone(), "p1-dana")
    await answer(phone)
    await lab.researcher.send("/block dana")
    await answer(phone)
    [state] = lab.stored()
    assert ("OUT" in phone.last.text, state.outcome, len(state.answers)) == (True, "blocked", 1)
    await lab.researcher.send("/unblock dana")
    await phone.open("p1")
    assert "Question 2" in (await phone.tap("Start")).text
    await finish(phone)
    assert "PAID" in phone.last.text


async def test_a_blocked_person_is_offered_no_poll(lab):
    await lab.open_poll(PAID)
    await lab.open_poll("p2 government single_peaked listed=true")
    await begin(phone := lab.phone(), "p1-dana")
    await lab.researcher.send("/block dana")
    await phone.send("/start")
    await phone.send("/whoami")
    assert not any(b.data == "open:p2" for message in phone.messages for b in message.buttons)


@pytest.mark.parametrize("is_back_at_consent", [False, True])
async def test_no_message_wins_back_a_place_that_has_lapsed(lab, is_back_at_consent):
    await lab.open_poll(f"{PAID} quota=1")
    await begin(phone := lab.phone())
    await stop(lab, phone)
    if is_back_at_consent:
        await phone.open("p1")
    execute(lab, "UPDATE participations SET active_at = active_at - 3600")
    await take(lab.phone())
    await phone.press("language:en:1")
    await phone.open("p1")
    assert [state.outcome for state in lab.stored()] == ["quota_full", "completed"]


async def test_a_held_place_is_theirs_to_come_back_to(lab):
    await lab.open_poll(f"{PAID} quota=1")
    await begin(phone := lab.phone())
    await stop(lab, phone)
    await phone.open("p1")
    assert "Question 1" in (await phone.tap("Start")).text


@pytest.mark.parametrize("closed_by", ["this release", "0.3.0"])
async def test_a_final_result_outlasts_an_erased_ballot(lab, closed_by):
    await lab.open_poll(CLUB)
    first = lab.phone()
    await vote(first, ballot="12000 0 0")
    await vote(lab.phone(), ballot="0 12000 0")
    await vote(lab.phone(), ballot="2000 2000 8000")
    if closed_by == "0.3.0":
        execute(lab, "UPDATE polls SET is_open = 0, is_final = 1")
    else:
        await lab.researcher.send("/close club final")
    assert len(reported(lab).group_budgets) == 5
    await first.send("/forget")
    await first.tap("Yes")
    study = reported(lab)
    assert study.group_budgets == {"ladder": pytest.approx([100 / 3] * 3)}
    assert (len(study.records), study.final.votes) == (2, 3)
    assert ["erased by /forget" in note for note in omission_notes(study)] == [True]
    assert "Votes: 3" in (await lab.researcher.send("/status club")).text


async def test_nothing_changes_a_final_vote_even_when_no_ballot_is_left(lab):
    await lab.open_poll(CLUB)
    first, _ = await tickets(lab, 2)
    await vote(phone := lab.phone(), first)
    who, send = reported(lab).records[0].participant, lab.researcher.send
    await send("/close club final")
    for command in (f"/exclude club {who}", f"/include club {who}", "/tickets club 1"):
        assert re.match("⚠.* final", (await send(command)).text), command
    await phone.send("/forget")
    await phone.tap("Yes")
    assert (await send("/set club total=500")).text.startswith("⚠")
    assert reported(lab).group_budgets == {"ladder": pytest.approx([50, 100 / 3, 100 / 6])}


async def test_a_research_poll_can_still_be_cleaned_after_its_final_close(lab):
    await lab.open_poll(PAID)
    await take(lab.phone(), "p1-dana")
    await lab.researcher.send("/close p1 final")
    await lab.researcher.send("/exclude p1 dana a bot")
    assert lab.stored()[0].excluded == "a bot"


async def test_only_unused_tickets_are_withdrawn_and_then_all_or_none(lab):
    await lab.open_poll(CLUB)
    links, send = await tickets(lab, 4), lab.researcher.send
    await lab.phone().open(links[0])
    for numbers, why in (("2 1", "has been opened"), ("2 9", "no ticket 9"), ("two", "like this")):
        assert why in (await send(f"/tickets club revoke {numbers}")).text
    assert lab.rows("SELECT number FROM tickets WHERE revoked") == []
    assert "2, 4" in (await send("/tickets club revoke 2, 4")).text
    assert "withdrawn" in (await lab.phone().open(links[1])).text
    assert "Start" in labels(await lab.phone().open(links[2]))
    assert "Tickets used: 2 of 2" in (await send("/status club")).text


async def test_withdrawing_every_ticket_opens_the_vote_to_nobody(lab):
    await lab.open_poll(CLUB)
    await tickets(lab, 1)
    await lab.researcher.send("/tickets club")
    await lab.researcher.tap("Withdraw")
    assert "Withdrawn" in (await lab.researcher.send("1")).text
    assert "Only a personal link" in (await lab.phone().open("club")).text


async def test_a_block_that_would_stop_nobody_is_refused(lab):
    await lab.open_poll(CLUB)
    link = (await tickets(lab, 2))[1]
    for name in (link, link.partition("-")[2].upper(), f"https://t.me/bot?start={link}", "2"):
        assert "/tickets club revoke 2" in (await lab.researcher.send(f"/block {name}")).text
    assert "/show" in (await lab.researcher.send("/block fine @dana")).text
    assert lab.rows("SELECT * FROM blocks") == []


async def test_only_a_ticket_holder_is_reminded_before_start(lab):
    await lab.open_poll(f"{CLUB} remind_after_hours=5")
    await lab.phone().open("club")
    await (member := lab.phone()).open((await tickets(lab, 1))[0])
    with connection.writing(lab.database) as db:
        queue_reminders(db, time.time() + 86_400)
        assert [chat for (chat,) in db.execute("SELECT chat FROM outbox WHERE paced")] == [
            member.user_id
        ]
    assert "Start" in labels(await member.tap("Continue", await member.expect("/stop")))
