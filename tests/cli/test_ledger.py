"""What outlives a database: erasures, tickets, final closes, and who has finished."""

import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.storage import connection
from bot.storage.lasting import facts, ledger
from bot.storage.records import finals, polls
from bot.storage.writer import all_or_nothing
from tests.cli.test_restore import RELEASES, back_up, command, restored
from tests.handlers.participant.test_voting import CLUB, vote
from tests.support.lab import Lab
from tests.support.modes import is_private
from tests.support.taking import begin, labels, take


async def forget(phone):
    await phone.press((await phone.send("/forget")).buttons[0].data)


async def delete(lab, code):
    await lab.researcher.press((await lab.researcher.send(f"/delete {code}")).buttons[0].data)
    assert lab.rows("SELECT * FROM polls WHERE code = ?", code) == []


async def issue(lab, count):
    await lab.researcher.send(f"/tickets club {count}")
    await lab.researcher.expect(lambda message: message.file)
    return [f"club-{token}" for (token,) in lab.rows("SELECT token FROM tickets ORDER BY number")]


def result(lab):
    with connection.reading(lab.database) as db:
        return finals.result(db, polls.require(db, "club"))


async def test_an_erasure_outlives_the_deletion_of_its_poll(lab):
    await lab.open_poll()
    await take(forgetful := lab.phone())
    await take(lab.phone(), budget="20 20 60")
    back_up(lab)
    await forget(forgetful)
    await delete(lab, "p1")
    said = await restored(lab, is_lost=True)
    assert "stay erased: 1." in said and "p1 was deleted since the backup, and is back" in said
    assert [state.ideal for state in lab.stored()] == [(20, 20, 60)]


async def test_an_erasure_reaches_newer_backups_and_kept_files_but_no_later_answers(lab):
    await lab.open_poll()
    await lab.open_poll("p2 government single_peaked num_pairs=2")
    back_up(lab, "older.db")
    await take(phone := lab.phone())
    back_up(lab, "newer.db")
    await restored(lab, source="older.db")
    [kept] = Path().glob("bot.db.replaced-*[0-9]")
    await forget(phone)  # of whom this database knows nothing
    await take(phone, "p2")
    back_up(lab, "newest.db")
    for source, later_answers in (("newer.db", 0), (kept, 0), ("newest.db", 1)):
        await restored(lab, source=source)
        assert (lab.stored(), len(lab.stored("p2"))) == ([], later_answers)
    assert len(Lab(lab.sandbox, kept).stored()) == 1
    assert command(kept, "report", "nope", "--out", "report")[0] == 1  # which erases all the same
    assert Lab(lab.sandbox, kept).stored() == []


async def test_tickets_revocations_and_a_final_close_survive(lab):
    await lab.open_poll(CLUB)
    back_up(lab)
    used, revoked, unused = await issue(lab, 3)
    await lab.researcher.send("/tickets club revoke 2")
    await vote(member := lab.phone(), used)
    said = await restored(lab, is_lost=True)
    assert "answers are lost: 1." in said and "these tickets again: 1\n" in said
    for link in ("club", used, revoked):
        assert "Start" not in labels(await lab.phone().open(link))
    await vote(member, used)
    await vote(lab.phone(), unused)
    assert [(x.outcome, x.panel_id) for x in lab.stored("club")] == [("completed", None)] * 2
    await lab.researcher.send("/close club final")
    final = result(lab)
    said = await restored(lab, is_lost=True)
    assert "club was closed for good" in said and "again" not in said
    assert (result(lab), final.votes, lab.stored("club")) == (final, 2, [])


@pytest.mark.parametrize("has_poll", [True, False])
async def test_a_panel_id_that_finished_since_is_for_its_own_account_alone(lab, has_poll):
    own, other = lab.phone(), lab.phone()
    if has_poll:
        await lab.open_poll()
        await other.open("p1-A")
    back_up(lab)
    await (other.open("p1-B") if has_poll else lab.open_poll())  # which sets A free
    await take(own, "p1-A")
    assert "these panel ids again: A\n" in await restored(lab, is_lost=True)
    if not has_poll:
        await lab.open_poll()
    assert [state.panel_id for state in lab.stored()] == [None] * has_poll
    for phone in (other, lab.phone()):
        await phone.open("p1-A")
    await take(own, "p1-A")
    assert [(x.panel_id, x.outcome) for x in lab.stored() if x.panel_id] == [("A", "completed")]


async def test_a_later_poll_inherits_nothing_of_a_deleted_one_with_its_code(lab):
    back_up(lab, "empty.db")
    await lab.open_poll(CLUB)
    await issue(lab, 1)
    await delete(lab, "club")
    await lab.open_poll(CLUB)
    back_up(lab)
    for source in ("copy.db", "empty.db"):
        await restored(lab, source=source)
        assert lab.rows("SELECT * FROM tickets") == []


async def test_without_the_ledger_a_restore_says_so_and_a_ticket_is_still_no_panel_id(lab):
    await lab.open_poll(CLUB)
    back_up(lab)
    [link] = await issue(lab, 1)
    await lab.stop()
    lab.settings.ledger.unlink()
    lab.database.unlink()
    await lab.start()  # as a supervisor would, which begins a new ledger
    await lab.phone().send("/help")
    assert "WARNING" in await restored(lab)
    assert "Start" not in labels(await lab.phone().open(link))
    assert lab.stored("club") == []


async def test_the_ledger_names_no_account_and_shows_no_order_of_tickets(lab):
    await lab.open_poll(CLUB)
    links, members = await issue(lab, 4), [lab.phone() for _ in range(4)]
    for member, number in zip(members, (2, 0, 3, 1), strict=True):
        await vote(member, links[number])
    await forget(members[0])
    text = lab.settings.ledger.read_text()
    assert re.findall(r'"used".*,"","(\d) ', text) == list("1234")
    accounts = re.findall(r'"admitted".*,"(\w+)",""', text)
    assert accounts == sorted(accounts) and len(accounts) == 4
    assert not [member for member in members if str(member.user_id) in text]
    assert is_private(lab.settings.ledger)


def test_work_that_is_undone_leaves_no_fact(tmp_path):
    recorder = ledger.Recorder(path := tmp_path / "ledger.jsonl")
    with closing(connection.connect(tmp_path / "bot.db")) as db:
        recorder.watch(db)
        with connection.transaction(db), pytest.raises(KeyError), all_or_nothing(db):
            facts.note_erasure(db, 7)
            raise KeyError
        recorder.record(db)
    assert path.read_text() == ""


@pytest.mark.parametrize("starts_again", [False, True])
async def test_a_line_that_a_crash_tore_is_made_good(lab, starts_again):
    await lab.open_poll()
    await begin(phone := lab.phone())
    back_up(lab)
    await forget(phone)
    await lab.stop()
    lab.settings.ledger.write_bytes(lab.settings.ledger.read_bytes()[:-9])
    if starts_again:
        await lab.start()
    assert "stay erased: 1." in await restored(lab, is_lost=starts_again)


async def test_a_ledger_that_cannot_be_written_stops_nobody_and_catches_up(lab):
    await lab.open_poll()
    back_up(lab)
    shutil.rmtree(folder := lab.settings.backup_folder)
    folder.write_text("A file is in the folder's place.")
    await take(lab.phone(), "p1-A")
    folder.unlink()
    await take(lab.phone(), "p1-B")
    assert "these panel ids again: A B\n" in await restored(lab, is_lost=True)


@pytest.mark.parametrize("has_started", [False, True])
async def test_what_happened_under_release_0_3_0_survives_too(lab, has_started):
    await lab.researcher.send("/help")
    await lab.stop()
    for path in (lab.database, "copy.db"):
        shutil.copy(RELEASES / "0.3.0" / "study.sqlite", path)
        with closing(sqlite3.connect(path)) as db:  # its people are not on this sandbox
            db.executescript("DELETE FROM outbox; DELETE FROM inbox; DELETE FROM researchers")
    with closing(sqlite3.connect("copy.db")) as db:
        db.executescript(
            "DELETE FROM tickets; UPDATE polls SET is_final = 0, is_open = 1;"
            "UPDATE participations SET outcome = 'in_progress' WHERE id IN (1, 9);"
            "UPDATE participations SET erased = 0, revision = 0, comment = 'Private' WHERE erased"
        )
    if has_started:
        await lab.start()
    said = await restored(lab, is_lost=has_started)
    assert "these panel ids again: 007\n" in said and "stay erased: 1." in said
    assert b"Private" not in lab.database.read_bytes()
    assert lab.rows("SELECT used FROM tickets ORDER BY number") == [(1,), (1,), (0,)]
    assert result(lab).votes == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_ledger_that_an_editor_saved_is_read_and_added_to(tmp_path, encoding):
    old, new = (facts.Fact("finished", "p1", 1.5, "ab", id) for id in ("א\u2028x", "B"))
    ledger.add(path := tmp_path / "ledger.jsonl", [old])
    path.write_bytes(f"\r\n{path.read_text('utf-8').strip()} ".encode(encoding))
    ledger.add(path, [new])
    assert ledger.read(path) == {old, new}


async def test_a_damaged_line_is_named_and_nothing_is_replaced(lab):
    await lab.open_poll()
    back_up(lab)
    await lab.stop()
    lab.settings.ledger.write_bytes(lab.settings.ledger.read_bytes() + bytes(9) + b'"]\n')
    status, said = command(lab.database, "restore", "copy.db")
    assert (status, "Line 2 of" in said, [*Path().glob("*.replaced-*")]) == (1, True, [])
