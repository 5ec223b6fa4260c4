"""What people are told around a quota, and who is reminded."""

import time

from bot.handlers.participant.progress import queue_reminders
from bot.storage import connection
from bot.storage.records import queues
from tests.support.taking import begin, finish, labels, take

SHORT = "government single_peaked num_pairs=2"


def reminded(lab):
    """The participations that would get a reminder after a day of silence."""
    with connection.writing(lab.database) as db:
        queue_reminders(db, time.time() + 86_400)
        rows = db.execute("SELECT id, reminds FROM outbox WHERE reminds IS NOT NULL").fetchall()
        wanted = [participation for id, participation in rows if queues.is_wanted(db, id)]
        db.rollback()
    return wanted


async def test_no_reminder_goes_to_the_excluded_or_once_the_quota_is_filled(lab):
    await lab.open_poll(f"p1 {SHORT} quota=1 reserve_minutes=0 remind_after_hours=5")
    for link in ("p1-kept", "p1-dropped"):
        await begin(lab.phone(), link)
    kept, dropped = lab.stored()
    assert reminded(lab) == [kept.id, dropped.id]
    await lab.researcher.send("/exclude p1 dropped")
    assert reminded(lab) == [kept.id]
    await take(lab.phone())
    assert reminded(lab) == []


async def test_while_places_are_only_held_a_newcomer_is_told_to_try_later(lab):
    await lab.open_poll(f"p1 {SHORT} quota=1")
    holder, early, late = (lab.phone() for _ in range(3))
    await begin(holder)
    assert "try again later" in (await early.open("p1")).text
    early.tap_nowait("Try again")
    assert "No place has come free" in await early.acknowledged()
    await finish(holder)
    full = await late.open("p1")
    assert ("has all the participants" in full.text, labels(full)) == (True, [])
    await lab.researcher.send("/set p1 quota=2")
    assert "Start" in labels(await early.tap("Try again"))


async def test_whoever_read_one_arms_story_and_took_the_other_is_flagged(lab):
    await lab.open_poll(f"p1 {SHORT}")
    await lab.open_poll("p2 municipal single_peaked num_pairs=2")
    await lab.researcher.send("/close p2")
    await lab.researcher.send("/split both p1 p2")
    reader = lab.phone()
    await reader.open("both")
    await lab.researcher.send("/open p2")
    await lab.researcher.send("/close p1")
    assert "Your city's budget" in (await reader.tap("Start")).text
    await lab.phone().open("both")
    assert [state.moved for state in lab.stored("p2")] == [True, False]
