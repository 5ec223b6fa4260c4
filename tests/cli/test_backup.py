import asyncio
import time

from typer.testing import CliRunner

from bot.cli import app
from bot.storage import connection
from bot.storage.copies import restoring
from tests.support.lab import Lab
from tests.support.process import ProcessLab
from tests.support.taking import answer, begin, finish, take


def backup(source, target):
    return CliRunner().invoke(app, ["backup", str(target)], env={"BUDGETPOLL_DB": str(source)})


async def test_a_backup_of_a_busy_bot_is_consistent_and_can_be_restored(lab, tmp_path):
    await lab.open_poll()
    halfway, target = lab.phone(), tmp_path / "copy.db"
    await begin(halfway)
    await answer(halfway)
    command = ProcessLab(lab.sandbox, lab.database).command("backup", target)
    copying = asyncio.create_task(command)
    while not copying.done():
        await asyncio.gather(*(take(lab.phone()) for _ in range(3)))
    assert copying.result() == (0, f"Backed up to {target}.\n")
    await lab.stop()
    copy = Lab(lab.sandbox, target)
    assert copy.rows("PRAGMA integrity_check") == [("ok",)]
    assert [state.position for state in copy.stored()] == [len(s.answers) for s in copy.stored()]
    assert (target.stat().st_mode & 0o777, list(tmp_path.glob("copy*"))) == (0o600, [target])

    restoring.restore(target, lab.database, lab.settings.ledger, time.time())
    await lab.start()
    await halfway.send("/start")
    assert len(await finish(halfway)) == 5
    assert lab.stored()[0].outcome == "completed"


def test_a_backup_that_cannot_be_made_says_why_and_leaves_nothing(tmp_path):
    source = tmp_path / "bot.db"
    assert "There is no database" in backup(source, "copy.db").output
    connection.connect(source).close()
    for target, told in [(source, "never overwrites"), ("missing/copy.db", "Check the folder")]:
        result = backup(source, target)
        assert (result.exit_code, told in result.output) == (1, True)
    assert all(path.name.startswith("bot.db") for path in tmp_path.iterdir())
