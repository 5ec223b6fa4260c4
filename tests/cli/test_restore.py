"""`budgetpoll restore`, on a study whose people have gone on since the backup."""

import asyncio
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest
from typer.testing import CliRunner

from bot.chat import chores
from bot.cli import app
from bot.storage import connection
from bot.storage.copies import restoring
from tests.support.lab import Lab, running_lab, until
from tests.support.modes import is_private
from tests.support.taking import answer, begin, finish, take

RELEASES = Path(__file__).parents[1] / "releases"


def command(database, *words):
    environment = {"BUDGETPOLL_DB": str(database)}
    result = CliRunner().invoke(app, [*map(str, words)], env=environment, catch_exceptions=False)
    return result.exit_code, result.output


def back_up(lab, target="copy.db"):
    assert command(lab.database, "backup", target)[0] == 0


async def restored(lab, is_lost=False, source="copy.db"):
    """What the command said. The bot runs again."""
    await lab.stop()
    for suffix in ("", "-wal", "-shm") if is_lost else ():
        Path(f"{lab.database}{suffix}").unlink(missing_ok=True)
    status, said = command(lab.database, "restore", source)
    assert status == 0, said
    await lab.start()
    return said


def kept(lab):
    [path] = lab.database.parent.glob("bot.db.replaced-*[0-9]")
    return Lab(lab.sandbox, path)


async def test_whoever_finished_since_is_not_reminded_and_their_answers_are_kept(lab, monkeypatch):
    monkeypatch.setattr(chores, "HOUSEKEEPING_SECONDS", 0.02)
    await lab.open_poll("p1 government single_peaked num_pairs=4 remind_after_hours=1")
    await begin(phone := lab.phone())
    back_up(lab)
    with closing(sqlite3.connect("copy.db")) as db, db:
        db.execute("UPDATE participations SET active_at = active_at - 7200")
    await finish(phone)
    assert "already running" in command(lab.database, "restore", "copy.db")[1]
    said = await restored(lab)
    assert "their answers are lost: 1." in said and "Open polls: p1." in said
    await asyncio.sleep(0.7)
    assert "Thank you" in phone.last.text
    assert [study.stored()[0].outcome for study in (lab, kept(lab))] == ["in_progress", "completed"]


@pytest.mark.parametrize("began", ["before", "after"])
async def test_no_button_from_the_lost_time_ever_answers(lab, began):
    await lab.open_poll()
    phone = lab.phone()
    if began == "before":
        await begin(phone)
    back_up(lab)
    buttons = set()
    for _ in range(2):  # the second restore must not repeat the first one's numbers either
        await (phone.open("p1") if began == "before" else begin(phone))
        for _ in range(3):
            shown = {button.data for button in phone.last.buttons}
            assert shown.isdisjoint(buttons)
            buttons |= shown
            await answer(phone)
        stale = phone.last
        await restored(lab, is_lost=True)
        await phone.tap("Option A", stale)
        assert not any(state.answers for state in lab.stored())


async def test_a_text_meant_for_a_later_question_answers_no_earlier_one(lab):
    await lab.upload(
        'code = "p1"\nstory = "government"\nstrategy.name = "ideal_only"\n'
        "alertness.min_seconds = 0\nquestions = ["
        '{name = "age", text = "Your age?", kind = "number", when = "before"},'
        '{name = "rooms", text = "Your rooms?", kind = "number", when = "before"}]'
    )
    await (phone := lab.phone()).open("p1")
    await phone.tap("Start")
    await phone.expect("Your age?")
    await until(lambda: not lab.rows("SELECT * FROM outbox"))
    back_up(lab)
    await phone.send("34")
    await restored(lab)
    assert "Your age?" in (await phone.send("3")).text
    assert lab.stored()[0].own_answers == {}


async def test_erasures_stops_and_removals_since_the_backup_stand(lab):
    await lab.open_poll()
    forgetful, stopping, colleague = lab.phone(), lab.phone(), lab.phone()
    await asyncio.gather(take(forgetful), take(stopping), colleague.send("/whoami"))
    await forgetful.tap("Add a comment")
    await forgetful.send("A private remark")
    await lab.researcher.send(f"/researchers add {colleague.user_id}")
    back_up(lab)
    await forgetful.press((await forgetful.send("/forget")).buttons[0].data)
    await stopping.send("/stop")
    await lab.researcher.send(f"/researchers remove {colleague.user_id}")
    await lab.stop()
    assert "stay erased: 1." in command(lab.database, "restore", "copy.db")[1]
    assert b"A private remark" in Path("copy.db").read_bytes()
    assert b"A private remark" not in lab.database.read_bytes()
    assert len(lab.stored()) == 1
    assert lab.rows("SELECT telegram_id FROM people WHERE stopped") == [(stopping.user_id,)]
    assert lab.rows("SELECT * FROM researchers") == []


@pytest.mark.parametrize("is_lost", [False, True])
async def test_a_used_owners_link_stays_used(tmp_path, is_lost):
    async with running_lab(tmp_path, admins=set()) as lab:
        back_up(lab)
        await (owner := lab.phone()).open(link := lab.owner_links[0])
        said = await restored(lab, is_lost)
        assert ("check /researchers" in said) == is_lost
        assert "used up" in (await lab.phone().open(link)).text
        if is_lost:
            await owner.open(lab.owner_links[1])
        assert lab.rows("SELECT telegram_id FROM owners") == [(owner.user_id,)]


async def test_the_log_of_a_killed_bot_goes_with_its_database(lab, tmp_path):
    await lab.open_poll()
    back_up(lab)
    await take(lab.phone())
    (killed := tmp_path / "killed").mkdir()
    copying = await asyncio.create_subprocess_exec("cp", "-r", *tmp_path.glob("bot.db*"), killed)
    await copying.wait()
    assert (killed / "bot.db-wal").stat().st_size
    assert command(killed / "bot.db", "restore", "copy.db")[0] == 0
    study = Lab(lab.sandbox, killed / "bot.db")
    assert (study.rows("PRAGMA integrity_check"), study.stored()) == ([("ok",)], [])
    assert len(kept(study).stored()) == 1
    assert len([*killed.glob("*.replaced-*")]) == 1


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_a_releases_database_is_restored_over_a_damaged_one(tmp_path, release):
    source, database = tmp_path / "old.db", tmp_path / "bot.db"
    source.write_bytes(content := (RELEASES / release / "study.sqlite").read_bytes())
    database.write_bytes(b"damaged" * 1000)
    assert command(database, "restore", source)[0] == 0
    with closing(sqlite3.connect(source)) as old, connection.reading(database) as new:
        query = "SELECT participation_id, position, choice FROM answers"
        assert old.execute(query).fetchall() == [*map(tuple, new.execute(query))] != []
    assert source.read_bytes() == content
    assert is_private(database)
    assert [path.read_bytes()[:7] for path in tmp_path.glob("*.replaced-*[0-9]")] == [b"damaged"]


def test_what_is_no_backup_is_named_and_replaces_nothing(tmp_path):
    database, whole = tmp_path / "bot.db", (RELEASES / "0.2.0" / "study.sqlite").read_bytes()
    connection.connect(database).close()
    before = database.read_bytes()
    with closing(sqlite3.connect("foreign.db")) as db:
        db.execute("CREATE TABLE other (x)")
    with ZipFile("report.zip", "w") as archive:
        archive.writestr("answers.csv", "")
    for name, content in {
        "empty.db": b"",
        "notes.txt": b"Some notes. " * 100,
        "cut.db": whole[: len(whole) // 2],
        "holed.db": whole[:20_480] + bytes(8192) + whole[28_672:],
        "cut.zip": Path("report.zip").read_bytes()[:50],
    }.items():
        Path(name).write_bytes(content)
    for name, told in {
        "missing.db": "There is no file",
        database: "the database itself",
        "empty.db": "is empty",
        "notes.txt": "is not a database",
        "cut.db": "is damaged",
        "holed.db": "is damaged",
        "foreign.db": "another program's",
        "report.zip": "not an archive from /backup",
        "cut.zip": "cannot be unpacked",
    }.items():
        status, said = command(database, "restore", name)
        assert (status, told in said) == (1, True), said
    assert database.read_bytes() == before
    assert not [*tmp_path.glob("bot.db.re*")]


def test_two_restores_in_one_second_keep_both_replaced_files(tmp_path):
    database, source = tmp_path / "bot.db", tmp_path / "copy.db"
    source.write_bytes((RELEASES / "0.2.0" / "study.sqlite").read_bytes())
    kept_files = []
    for content in (b"first", b"second"):
        database.write_bytes(content)
        kept_files.append(restoring.restore(source, database, tmp_path / "ledger", 1e9).kept)
    assert [path.read_bytes() for path in kept_files] == [b"first", b"second"]
