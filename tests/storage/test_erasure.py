import asyncio
import subprocess
from contextlib import closing

from bot.chat import chores
from bot.storage import connection
from bot.storage.lasting import erasure
from tests.support.lab import running_lab, until
from tests.support.taking import take


def files(lab):
    """Read by another process: closing the file in this one would drop SQLite's locks."""
    found = [path for path in lab.database.parent.rglob("bot*") if path.is_file()]
    return subprocess.check_output(["cat", *found])


async def comment(phone):
    await take(phone)
    await phone.tap("Add a comment")
    await phone.send(f"remark{phone.user_id} " * (1 + phone.user_id % 6) ** 3)


async def forget(phone):
    await phone.press((await phone.send("/forget")).buttons[0].data)


async def test_erased_text_leaves_the_files_and_names_never_enter(tmp_path, monkeypatch):
    monkeypatch.setattr(chores, "HOUSEKEEPING_SECONDS", 0.02)
    monkeypatch.setattr(erasure, "QUIET_SECONDS", 0.1)
    async with running_lab(tmp_path) as lab:
        await lab.open_poll()
        phones = [lab.phone() for _ in range(12)]
        remarks = [f"remark{phone.user_id}".encode() for phone in phones]
        await asyncio.gather(*map(comment, phones))
        assert b"Zebulon" not in files(lab)
        await asyncio.gather(*map(forget, phones[1:]))
        await until(lambda: [text for text in remarks if text in files(lab)] == remarks[:1])


async def test_a_stale_copy_goes_in_the_first_lull_after_an_erasure(lab):
    await lab.open_poll()
    await comment(phone := lab.phone())
    await forget(phone)
    await lab.stop()
    with closing(connection.connect(lab.database)) as db:
        db.executescript(  # what SQLite does by itself to about one row in a thousand
            "PRAGMA secure_delete = OFF; INSERT INTO setups VALUES (1, 'a stale copy'), (2, '');"
            "DELETE FROM setups WHERE telegram_id = 1"
        )
        [last_update] = db.execute("SELECT max(received_at) FROM inbox").fetchone()
        erasure.scrub(db, last_update + 1)
        assert b"stale copy" in files(lab)
        erasure.scrub(db, last_update + erasure.QUIET_SECONDS + 1)
        assert b"stale copy" not in files(lab)
    assert lab.rows("SELECT * FROM unscrubbed") == []
