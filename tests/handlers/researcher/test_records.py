"""/exclude, /include, /delete, and a file that replaces a poll."""

import time
from contextlib import closing

from bot.envelopes import ReportRequest, ScoreFilter, SendReport, Show
from bot.markup import compose
from bot.polls.reading.one_line import poll_from_arguments
from bot.storage import connection
from bot.storage.lasting import erasure
from bot.storage.records import (
    broadcasts,
    participations,
    people,
    polls,
    queues,
    refusals,
    web_entries,
)
from bot.survey.screens import general
from bot.survey.state import Participation
from locales import get_translator
from tests.support import answers
from tests.support.taking import begin, careless, labels, take

POLL = "p1 government single_peaked num_pairs=1 display=list"
FILE = 'code = "p1"\nstory = "government"\nquota = 5\nstrategy.name = "biennial"'


async def test_someone_is_left_out_by_either_name_and_counted_again(lab):
    await lab.open_poll(POLL)
    send, phone = lab.researcher.send, lab.phone()
    await take(phone, "p1-U7")
    [(code,)] = lab.rows("SELECT code FROM people WHERE telegram_id = ?", phone.user_id)
    assert "Count in the results: 1" in (await send("/status p1")).text
    assert "left out" in (await send("/exclude p1 U7 A colleague, testing.")).text
    await phone.send("/start")
    assert [(one.outcome, one.excluded) for one in lab.stored()] == [
        ("completed", "A colleague, testing.")
    ]
    assert (
        "results: 0\nCompleted, but excluded by a researcher: 1" in (await send("/status p1")).text
    )
    assert "no longer" in (await send(f"/include p1 {code.title()}.")).text
    assert lab.stored()[0].excluded is None
    await send(f"/exclude p1 {code}")
    assert lab.stored()[0].excluded == ""
    assert "Nobody in p1" in (await send("/exclude p1 U8")).text


async def test_a_list_of_people_is_never_taken_for_a_reason(lab):
    ids = ["a1", "a2", "a3", "114", "3"]
    rule = answers.wins("near", 10)
    answers.fill(lab.database, POLL, [answers.person(rule, panel_id=id) for id in ids])
    for text, expected in [
        ("a1, a2, a3", {"a1": "", "a2": "", "a3": ""}),
        ("a1 a2 too fast, and rude.", dict.fromkeys(["a1", "a2"], "too fast, and rude.")),
        ("114 3", {"114": "", "3": ""}),
        ("114 3 seconds each", {"114": "3 seconds each"}),
        ("a1, the twin of a2", {"a1": "the twin of a2"}),
        ('a1 "a9, I think"', {"a1": "a9, I think"}),
        ("a1, a9, a3", {}),
        ("a1 A2", {}),
    ]:
        reply = await lab.researcher.send(f"/exclude p1 {text}")
        assert {x.panel_id: x.excluded for x in lab.stored() if x.excluded is not None} == expected
        assert ("Nobody is excluded" in reply.text) == (not expected)
        await lab.researcher.send(f"/include p1 {', '.join(ids)}")


async def test_a_replacement_waits_for_a_tap_and_never_undoes_a_change_unseen(lab):
    phone = lab.researcher
    await lab.upload(FILE)
    assert labels(await lab.upload(FILE)) == []
    assert "Quota: 5 → 9" in (await lab.upload(FILE.replace("5", "9"))).text
    await phone.tap("Cancel")
    asked = await lab.upload(FILE.replace("5", "8"))
    assert "0 of 5" in (await phone.send("/status p1")).text
    await phone.send("/set p1 require_id=true")
    again = await phone.tap("Replace it", asked)
    assert "Panel id required: yes → no" in again.text
    data = again.buttons[0].data
    assert "Quota: 5 → 8" in (await phone.tap("Replace it", again)).text
    phone.press_nowait(data, again)
    assert "is over" in await phone.acknowledged()


async def test_deleting_asks_an_owner_with_the_count_and_strands_nobody(lab):
    await lab.open_poll(f"{POLL} quota_full.code=BYE")
    await lab.open_poll("p2 government biennial")
    owner, colleague, failed, busy = lab.researcher, lab.phone(), lab.phone(), lab.phone()
    await colleague.send("/whoami")
    await owner.send(f"/researchers add {colleague.user_id}")
    await colleague.expect("now a researcher")
    assert "Only the owners" in (await colleague.send("/delete p1")).text
    await take(failed, choose=careless)
    asked = await owner.send("/delete p1")
    assert "Participations: 1" in asked.text
    colleague.press_nowait(asked.buttons[0].data, colleague.last)
    assert "is over" in await colleague.acknowledged()
    await busy.open("p2")
    question = await begin(busy)
    asked = await owner.tap("Delete p1", asked)
    assert "Participations: 2" in asked.text
    assert "cut off: 1" in asked.text
    assert "Deleted: p1" in (await owner.tap("Delete p1")).text
    await busy.expect("BYE")
    assert "failed alertness in a deleted poll" in (await owner.send("/blocked")).text
    await lab.open_poll(POLL)
    assert "not in a poll" in (await busy.tap("Option A", question)).text
    assert (lab.stored(), len(lab.stored("p2"))) == ([], 1)
    await take(busy)
    assert lab.stored()[0].outcome == "completed"


def fill(db, code, account):
    """A poll with something in every table that can point to one."""
    poll = poll_from_arguments(code, "government", "biennial", [f"consent={code}"])
    stored, person = polls.add(db, poll, 0), people.meet(db, account, "en")
    state = Participation(0, stored.id, person.id, 1, "en", comment=f"a comment in {code}")
    id = participations.add(db, state).id
    reminder = general.reminder(get_translator("en"), poll, id)
    web_entries.add(db, code, web_entries.Entry(code), 0)
    refusals.count(db, [stored], refusals.LinkRefusal.CLOSED)
    sending = broadcasts.begin(db, code, ScoreFilter("other"), 1, None, [people.meet(db, 1, "en")])
    unconfirmed = "INSERT INTO broadcasts (code, source, chat) VALUES ('other', ?, 1)"  # of 0.3.0
    db.execute(unconfirmed, [f'{{"poll": "{code}"}}'])
    queues.add_messages(db, [Show(1, compose(code))], paced=True, broadcast=sending)
    queues.add_reminder(db, Show(account, reminder), id)
    queues.add_messages(db, [SendReport(account, ReportRequest("compare", ("other", code)))])
    return stored


def test_all_of_a_poll_goes_down_to_its_bytes_and_nothing_of_another(tmp_path):
    def contents():
        return {line for line in db.iterdump() if "sqlite_sequence" not in line}

    with closing(connection.connect(tmp_path / "bot.db")) as db:
        fill(db, "kept", 11)
        before = contents()
        assert erasure.delete_polls(db, [fill(db, "doomed", 12)]) == {12}
        erasure.scrub(db, time.time())
        assert contents() == before
        assert not any(b"doomed" in path.read_bytes() for path in tmp_path.glob("bot.db*"))


def test_a_report_of_every_poll_is_cancelled_but_not_one_of_others(tmp_path):
    with closing(connection.connect(tmp_path / "bot.db")) as db:
        requests = {2: ReportRequest("all"), 3: ReportRequest("all", ("kept", "other"))}
        queues.add_messages(db, [SendReport(*order) for order in requests.items()])
        assert erasure.delete_polls(db, [fill(db, "doomed", 12)]) == {2, 12}


def test_a_splits_link_outlives_all_but_its_last_poll(tmp_path):
    with closing(connection.connect(tmp_path / "bot.db")) as db:
        polls.join_in_split(db, "both", [fill(db, "one", 11).id, fill(db, "two", 12).id])
        web_entries.add(db, "token", web_entries.Entry("both"), 0)
        for code, left in (("one", ["both", "two"]), ("two", [])):
            erasure.delete_polls(db, [polls.require(db, code)])
            assert sorted(row[0] for row in db.execute("SELECT code FROM entries")) == left
