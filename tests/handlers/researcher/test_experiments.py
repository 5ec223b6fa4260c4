"""/split, /invite and reminders."""

import asyncio
import time

import pytest

from bot import service
from bot.chat import delivery
from bot.handlers.participant import progress
from bot.storage import connection
from tests.support.lab import until
from tests.support.taking import attentive, begin, careless, labels, read_question, take

SHORT = "single_peaked num_pairs=2"


@pytest.fixture(autouse=True)
def _prompt_pacer(monkeypatch):
    monkeypatch.setattr(delivery, "IDLE_SECONDS", 0.05)


async def open_split(lab):
    await lab.open_poll(f"gov government {SHORT}")
    await lab.open_poll(f"city municipal {SHORT}")
    assert "?start=both" in (await lab.researcher.send("/split both gov city")).text


async def willing(lab, choose=attentive):
    phone = lab.phone()
    await take(phone, choose=choose)
    assert "☑ Invite me to future polls" in labels(await phone.tap("Invite me"))
    return phone


def invitations(phone):
    return [message for message in phone.messages if "new polls" in message.text]


async def test_a_split_is_balanced_and_nobody_chooses_or_gets_two(lab):
    await open_split(lab)
    phones = [lab.phone() for _ in range(20)]
    first = await asyncio.gather(*(p.open(f"gov-id{n}") for n, p in enumerate(phones)))
    for link in ("both", "city"):
        again = await asyncio.gather(*(phone.open(link) for phone in phones))
        assert [message.text for message in again] == [message.text for message in first]
    for n in range(4):
        assert "already used" in (await lab.phone().open(f"both-id{n}")).text
    assert (len(lab.stored("gov")), len(lab.stored("city"))) == (10, 10)


async def test_a_split_draws_at_random_among_equals(lab):
    await open_split(lab)
    arms = [(await lab.phone().open("both")).text for _ in range(60)]
    assert len(set(arms[::2])) == 2, "with equal arms, the same one came first 30 times"


async def test_a_split_passes_over_a_full_arm_although_it_is_the_emptiest(lab):
    await lab.open_poll(f"gov government {SHORT} quota=1")
    await lab.open_poll(f"city municipal {SHORT}")
    await lab.researcher.send("/split both gov city")
    for _ in range(2):
        await take(lab.phone(), "both")
    for _ in range(3):
        assert "Your city's budget" in (await lab.phone().open("both")).text


async def test_a_split_passes_over_a_closed_arm(lab):
    await open_split(lab)
    await lab.researcher.send("/close gov")
    for _ in range(3):
        assert "city" in (await lab.phone().open("both")).text
    await lab.researcher.send("/close both")
    assert "closed" in (await lab.phone().open("both")).text


async def test_a_split_takes_only_fresh_polls_and_a_free_code(lab):
    await open_split(lab)
    await lab.open_poll()
    await lab.open_poll(f"p2 government {SHORT}")
    await lab.phone().open("p1")
    for line, said in [
        ("/split p1 p2 gov", "taken"),
        ("/split new p2 p2", "two different polls"),
        ("/split new p2 gov", "in the split both"),
        ("/split new p2 p1", "People have opened p1"),
        ("/newpoll both government biennial", "taken"),
    ]:
        assert said in (await lab.researcher.send(line)).text


async def test_invitations_go_once_to_those_who_agreed_and_scored(lab):
    await lab.open_poll(f"p1 government {SHORT}")
    await lab.open_poll(f"p2 municipal {SHORT}")
    wanted, gone, stopped = [await willing(lab) for _ in range(3)]
    low = await willing(lab, lambda seen: attentive(seen) if seen.check else careless(seen))
    silent = lab.phone()
    await take(silent)
    await stopped.send("/stop")
    gone.block()
    asked = await lab.researcher.send("/invite p2 among p1 consistency>=0.9")
    assert labels(asked) == ["Send the invitations (2)", "Cancel"]
    lab.researcher.tap_nowait("Send", asked)
    lab.researcher.tap_nowait("Send", asked)
    await lab.researcher.expect("✓ Invitations to p2: 1 of 2 sent")
    assert [len(invitations(phone)) for phone in (wanted, stopped, low, silent)] == [1, 0, 0, 0]
    assert (
        "There are no people"
        in (await lab.researcher.send("/invite p2 among p1 consistency>=90%")).text
    )
    assert "Your city's budget" in (await wanted.tap("See the poll")).text
    assert [error.code for error in lab.sandbox.errors if error.chat_id == gone.user_id] == [403]
    lab.sandbox.errors.clear()


async def test_invitations_survive_a_restart_and_honour_a_late_stop(lab, no_processes, monkeypatch):
    await lab.open_poll(f"p1 government {SHORT}")
    await lab.open_poll(f"p2 municipal {SHORT}")
    patient, leaving = await willing(lab), await willing(lab)
    await lab.researcher.send("/invite p2 among p1")
    faults = [
        lab.sandbox.faults.add("sendMessage", "429", p.user_id, times=None)
        for p in (patient, leaving)
    ]
    await lab.researcher.tap("Send")
    await until(lambda: all(fault.hits for fault in faults))
    leaving.send_nowait("/stop")
    await until(lambda: lab.rows("SELECT 1 FROM people WHERE stopped"))
    with monkeypatch.context() as patch:
        patch.setattr(service, "DRAIN_SECONDS", 0.05)  # the invitations would never get through
        await lab.stop()
    lab.sandbox.faults.clear()
    await lab.start()
    await lab.researcher.expect("✓ Invitations to p2: 1 of 2 sent")
    assert [len(invitations(phone)) for phone in (patient, leaving)] == [1, 0]


async def test_one_reminder_goes_to_those_who_stalled(lab):
    await lab.open_poll(f"p1 government {SHORT} remind_after_hours=2")
    stalled, stopped, done, undecided = (lab.phone() for _ in range(4))
    question = await begin(stalled)
    await begin(stopped)
    await stopped.send("/stop")
    await take(done)
    await undecided.open("p1")
    queued = []
    for hours in (1, 3, 30):
        with connection.writing(lab.database) as db:
            progress.queue_reminders(db, time.time() + hours * 3600)
        queued.append(lab.rows("SELECT count(*) FROM participations WHERE reminded")[0][0])
    assert queued == [0, 1, 1]
    await stalled.expect("You have not finished")
    await until(lambda: not lab.rows("SELECT * FROM outbox"))
    assert sum("not finished" in message.text for message in stalled.messages) == 1
    assert read_question(await stalled.tap("Continue")) == read_question(question)


def remind(lab, at):
    """Who is reminded if the clock says `at`."""
    with connection.writing(lab.database) as db:
        progress.queue_reminders(db, at)
    return lab.rows("SELECT panel_id FROM participations WHERE reminded")


async def test_whoever_is_busy_with_their_budget_gets_no_reminder(lab):
    await lab.open_poll(f"p1 government {SHORT} remind_after_hours=1")
    busy, idle = lab.phone(), lab.phone()
    for phone, link in ((busy, "p1-busy"), (idle, "p1-idle")):
        await phone.open(link)
        await phone.tap("Start")
    an_hour_on = time.time() + 3600
    await busy.send("forty or so")
    assert remind(lab, an_hour_on) == [("idle",)]


async def test_a_reminder_that_is_held_up_is_dropped_when_its_person_returns(lab):
    await lab.open_poll(f"p1 government {SHORT} remind_after_hours=1")
    phone = lab.phone()
    await begin(phone)
    held = lab.sandbox.faults.add("sendMessage", "429", phone.user_id, seconds=1)
    remind(lab, time.time() + 7200)
    await held.struck.wait()
    await phone.tap("Option A")
    await until(lambda: not lab.rows("SELECT * FROM outbox"))
    assert not any("not finished" in message.text for message in phone.messages)


async def test_blocked_people_are_neither_invited_nor_reminded(lab, no_processes):
    await lab.open_poll(f"p1 government {SHORT} remind_after_hours=1")
    await lab.open_poll(f"p2 municipal {SHORT}")
    for name in ("good", "bad"):
        phone = lab.phone()
        await take(phone, f"p1-{name}")
        await phone.tap("Invite me")
        await begin(lab.phone(), f"p1-{name}2")
    await lab.researcher.send("/block bad bad2")
    assert labels(await lab.researcher.send("/invite p2 among p1")) == [
        "Send the invitations (1)",
        "Cancel",
    ]
    assert remind(lab, time.time() + 7200) == [("good2",)]
