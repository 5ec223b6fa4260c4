"""The daily backups, /backup, and a database that is taken from under the bot."""

import asyncio
import re
import shutil
import time
from pathlib import Path

import pytest

from bot.chat import chores, report_delivery
from bot.errors import Problem
from bot.runtime import health
from bot.storage import connection
from bot.storage.copies import backups, restoring
from bot.storage.copies.backups import DAY_SECONDS
from tests.support.lab import Lab, running_lab, until
from tests.support.modes import is_private
from tests.support.taking import answer, finish, read_question, take

STUDY = Path(__file__).parents[1] / "releases" / "0.2.0" / "study.sqlite"


@pytest.fixture
def study(tmp_path):
    return Path(shutil.copy(STUDY, tmp_path / "bot.db"))


def test_one_is_made_a_day_and_the_newest_seven_stay(study, tmp_path):
    folder, start = tmp_path / "kept", 1_800_000_000
    backups.make_daily(study, folder, start)
    others = {folder / "bot-2026-01-01.db", folder / "other-daily-2026-01-01-000000.db"}
    for path in others:
        path.touch()
    for half_days in range(1, 20):
        made = backups.make_daily(study, folder, start + half_days * DAY_SECONDS / 2)
        assert made == start + half_days // 2 * DAY_SECONDS
    daily = backups.daily_ones(study, folder)
    assert sorted(daily) == [start + days * DAY_SECONDS for days in range(3, 10)]
    assert set(folder.iterdir()) == {*daily.values(), *others}
    assert all(map(is_private, [folder, *daily.values()]))
    backups.make_daily(study, folder, start)  # the clock was set back
    assert start in backups.daily_ones(study, folder)


def test_an_empty_or_damaged_database_pushes_out_no_backup(study, tmp_path):
    folder, whole = tmp_path / "kept", study.read_bytes()
    backups.make_daily(study, folder, DAY_SECONDS)
    study.write_bytes(whole[:-8192] + bytes(8192))
    with pytest.raises(Problem, match="is damaged"):
        backups.make_daily(study, folder, 3 * DAY_SECONDS)
    study.unlink()
    connection.connect(study).close()
    assert backups.make_daily(study, folder, 5 * DAY_SECONDS) is None
    assert list(backups.daily_ones(study, folder)) == [DAY_SECONDS]


async def test_a_failure_is_told_once_and_status_follows(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(chores, "BACKUP_LOOK_SECONDS", 0.02)
    monkeypatch.setattr(chores, "BACKUP_RETRY_SECONDS", 0.02)
    (folder := tmp_path / "elsewhere").write_text("A file is in the folder's place.")
    async with running_lab(tmp_path, backups=folder) as lab:
        await lab.open_poll()
        await lab.researcher.expect("The daily backup failed")
        await lab.researcher.send("/status p1")
        await lab.researcher.expect("none yet\n⚠ The latest try failed. Cannot use the folder")
        folder.unlink()
        await until(lambda: lab.rows("SELECT backed_up_at FROM upkeep") != [(None,)])
        await lab.researcher.send("/status p1")
        status = await lab.researcher.expect("Last daily backup")
        assert re.search(r"Last daily backup: \d+ s ago$", status.text)
        assert caplog.text.count("The daily backup failed") == 1
        await lab.stop()
        lab.database.unlink()
        await lab.start()
        assert f"budgetpoll restore {next(folder.glob('*.db'))}" in caplog.text


async def test_an_owner_is_told_what_a_copy_holds_and_gets_one_that_restores(lab, tmp_path):
    await lab.open_poll()
    await take(lab.phone())
    await (colleague := lab.phone()).send("/whoami")
    await lab.researcher.send(f"/researchers add {colleague.user_id}")
    await colleague.expect("You are now a researcher")
    question = await colleague.send("/backup")
    assert "Only the owners" in question.text
    assert "Only the owners" in (await colleague.press("/backup send", question)).text
    assert "like this" in (await lab.researcher.send("/backup send")).text
    assert "out of date" in (await lab.researcher.press("/backup send", lab.researcher.last)).text
    assert "Telegram id" in (await lab.researcher.send("/backup")).text
    await lab.researcher.tap("Send the copy")
    file = (await lab.researcher.expect(lambda message: message.file)).file
    Path(file.name).write_bytes(file.data)
    restoring.restore(
        Path(file.name), tmp_path / "new" / "bot.db", lab.settings.ledger, time.time()
    )
    copy = Lab(lab.sandbox, tmp_path / "new" / "bot.db")
    assert copy.stored()[0].answers == lab.stored()[0].answers
    assert copy.rows("SELECT * FROM outbox") == []


async def test_a_copy_too_large_to_send_names_the_other_way(lab, monkeypatch):
    monkeypatch.setattr(report_delivery, "MAX_BYTES", 100)
    monkeypatch.setattr(report_delivery, "in_worker", asyncio.to_thread)
    await lab.researcher.send("/backup")
    await lab.researcher.tap("Send the copy")
    await lab.researcher.expect("Run budgetpoll backup FILE")


@pytest.mark.parametrize(
    ("harm", "is_rescued"),
    [
        ("rm -r bot.db*", True),
        ("rm bot.db-wal", True),
        ("cp copy.db new.db && mv new.db bot.db", True),
        ("cp copy.db bot.db", False),
    ],
)
async def test_with_its_files_gone_the_bot_confirms_nothing(troubled, phone, harm, is_rescued):
    lab = troubled
    with connection.reading(lab.database) as db:
        connection.copy(db, Path("copy.db"))
    await answer(phone)
    await until(lambda: not lab.rows("SELECT * FROM outbox"))
    await (await asyncio.create_subprocess_shell(harm)).wait()
    tap = phone.tap_nowait("Option A")
    told = await lab.researcher.expect("The bot has stopped taking answers")
    assert (tap.acknowledged, read_question(phone.last).number) == (False, 2)
    assert not health.is_alive(lab.database)
    assert "deleted or replaced" in health.last_remark(lab.database)
    with pytest.raises(Problem, match="already running"):
        restoring.restore(Path("copy.db"), lab.database, lab.settings.ledger, time.time())
    await lab.stop()
    if "mv" in harm:
        assert lab.rows("PRAGMA integrity_check") == [("ok",)] and not lab.stored()[0].answers
    rescued = re.search(r"restore (\S+-rescued-\S+)", told.text)
    assert bool(rescued) == is_rescued
    source = Path(rescued[1] if rescued else "copy.db")
    restoring.restore(source, lab.database, lab.settings.ledger, time.time())
    assert len(lab.stored()[0].answers) == is_rescued
    await lab.start()
    await phone.send("/start")
    await finish(phone)
    assert lab.stored()[0].outcome == "completed"
