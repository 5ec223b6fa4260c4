"""A damaged or emptied database, and what a killed backup or restore leaves."""

import asyncio
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.errors import Problem
from bot.runtime import health
from bot.service import serve
from bot.storage import connection
from bot.storage.copies import backups, strays
from tests.cli.test_restore import RELEASES, command
from tests.support.lab import until
from tests.support.taking import read_question

PAGE = 4096


def zero(database, table):
    """Zero a table's first page on the disk, as a failing disk would."""
    with closing(sqlite3.connect(database)) as db:
        db.execute("UPDATE upkeep SET seen_at = seen_at + 1")  # so the bot's cache is read anew
        db.commit()
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        [page] = db.execute("SELECT rootpage FROM sqlite_schema WHERE name = ?", [table]).fetchone()
    with database.open("r+b") as file:
        file.seek((page - 1) * PAGE)
        file.write(bytes(PAGE))


@pytest.fixture
def study(tmp_path):
    database = Path(shutil.copy(RELEASES / "0.3.0" / "study.sqlite", tmp_path / "bot.db"))
    connection.connect(database).close()
    return database


async def expect_alarm(lab):
    told = await lab.researcher.expect("is damaged")
    assert "budgetpoll restore" in told.text
    assert not health.is_alive(lab.database) and "Restore" in health.last_remark(lab.database)


@pytest.mark.parametrize("words", ["backup copy.db", "report all --out report"])
def test_a_command_names_the_damage_and_makes_no_copy(study, words):
    zero(study, "answers")
    status, said = command(study, *words.split())
    assert (status, "is damaged. Restore a backup" in said) == (1, True), said
    assert not [*Path().glob("*copy*")]


@pytest.mark.parametrize(
    "column", ["questions SET shown", "consents SET text", "participations SET comment"]
)
def test_a_long_text_whose_last_page_is_zeroed_is_damage_too(study, column):
    with connection.writing(study) as db:
        db.execute(f"UPDATE {column} = json_array(?)", ["a" * PAGE + "last"])
    content = study.read_bytes()
    start = content.index(b'last"]') // PAGE * PAGE
    study.write_bytes(content[:start] + bytes(PAGE) + content[start + PAGE :])
    assert "is damaged" in command(study, "backup", "copy.db")[1]


async def test_a_participant_who_meets_damage_is_not_told_that_all_is_safe(troubled, phone):
    await until(lambda: not troubled.rows("SELECT * FROM outbox"))
    zero(troubled.database, "answers")
    tap = phone.tap_nowait("Option A")
    await expect_alarm(troubled)
    assert (tap.acknowledged, read_question(phone.last).number) == (False, 1)


async def test_damage_that_a_command_finds_stops_the_running_bot(troubled):
    zero(troubled.database, "invitations")
    assert "is damaged" in command(troubled.database, "backup", "copy.db")[1]
    troubled.phone().send_nowait("/help")
    await expect_alarm(troubled)


async def test_a_start_finds_damage_and_the_start_after_a_restore_finds_none(troubled):
    command(troubled.database, "backup", "copy.db")
    await troubled.stop()
    zero(troubled.database, "invitations")
    serving = asyncio.create_task(serve(troubled.settings, stop := asyncio.Event()))
    await expect_alarm(troubled)
    stop.set()
    await serving
    assert command(troubled.database, "restore", "copy.db")[0] == 0
    await troubled.start()
    assert health.is_alive(troubled.database)


async def test_an_emptied_database_or_a_cut_off_restore_is_no_new_database(troubled):
    database = troubled.database
    backups.make_daily(database, troubled.settings.backup_folder, 0)
    await troubled.stop()
    database.write_bytes(b"")
    with pytest.raises(Problem, match=r"has 0 bytes.*budgetpoll restore .*-daily-"):
        await troubled.start()
    assert "has 0 bytes" in command(database, "poll", "add", RELEASES / "0.3.0" / "poll.toml")[1]
    next(troubled.settings.backup_folder.glob("*.db")).unlink()  # the ledger alone tells, too
    with pytest.raises(Problem, match=r"has 0 bytes.*budgetpoll restore FILE"):
        await troubled.start()
    database.unlink()
    strays.restoring_folder(database).mkdir()
    with pytest.raises(Problem, match="cut short"):
        await troubled.start()


async def test_a_start_removes_every_unfinished_copy(lab, tmp_path):
    await lab.stop()
    left = [
        tmp_path / "elsewhere" / "[a].db.partial-x",
        tmp_path / "bot.db.restoring",
        tmp_path / "bot.db.before-v4.partial-x",
        lab.settings.backup_folder / "bot-daily-2026-01-01-000000.db.partial-x",
    ]
    for folder in left:
        folder.mkdir(parents=True)
        (folder / "copy.db").touch()
    with strays.noted(tmp_path / "elsewhere" / "[a].db", lab.database):
        [note] = tmp_path.glob("bot.db.copying-*")
        left.append(shutil.copy(note, tmp_path / "bot.db.copying-killed"))
    await lab.start()
    assert [path for path in (*left, note) if path.exists()] == []
