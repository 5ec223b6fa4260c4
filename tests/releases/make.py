"""Writes this version's folder, once, as it is released: python -m tests.releases.make

Scripted phones give the answers, so the polls are marked as simulated.
"""

import asyncio
import re
import shutil
import time
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from bot.chat.taps import TapGuard
from bot.envelopes import Incoming, ReportRequest, Show
from bot.markup import compose
from bot.reports.build import write_report
from bot.storage import connection
from bot.storage.records import queues
from tests.support.lab import running_lab
from tests.support.phone import Phone
from tests.support.taking import answer, begin, careless, take

HERE = Path(__file__).parent
IN_MID_RANKING, UNHANDLED, OWED = 101, 102, 103
OWN_STUDY = """
code = "mine"
story = "government"
shuffle_issues = true
introduction = false
alertness = {min_seconds = 0, max_failures = 2}
questions = [{name = "age", kind = "number", text = "Age?"}]
models.loss_averse = "-sum(2.25*cut^2 + gain^2)"
strategy = {name = "own_pairs", pairs = [["50 30 20", "20 30 50"], ["+10 -5 -5", "-10 +5 +5"]]}
"""
BALLOTS = ("4000 4000 4000", "150 6000 5850")


async def hold_a_study(lab, poll_file):
    await lab.upload(poll_file)
    await lab.open_poll(
        "adapts government adaptive num_pairs=4 repeats=2 questions=gender consent=First"
    )
    await lab.open_poll("ranks municipal issue_weights")
    await lab.open_poll("gov government biennial")
    await lab.open_poll("city municipal triangle")
    await lab.researcher.send("/split both gov city")
    await lab.researcher.send("/researchers add 2")
    done, forgotten, ranking = lab.phone(), lab.phone(), Phone(lab.sandbox, IN_MID_RANKING)
    await take(done, "school26-007")
    await done.tap("Add a comment")
    await done.send("=1+1 שלום")
    await take(done, "both")
    await take(lab.phone(), "school26-failed", choose=careless)
    await begin(lab.phone(), "ranks", "50 50 0")
    await take(forgotten, "ranks")
    await forgotten.send("/forget")
    await forgotten.tap("Yes")
    await lab.researcher.send("/set adapts consent=Second")
    await take(done, "adapts-008")
    await done.tap("Woman")
    await lab.researcher.send("/exclude adapts 008 a pilot")
    await begin(ranking, "ranks")
    await answer(ranking)
    await ranking.tap("Option B")
    await lab.upload(OWN_STUDY)
    await take(done, "mine", "50 30 20")
    await done.send("34")
    await hold_a_vote(lab)
    await lab.researcher.send("/delete mine")  # a confirmation that waits
    await lab.researcher.send("/newpoll")
    await lab.researcher.tap("Research")
    await lab.researcher.tap("government")


async def hold_a_vote(lab):
    await lab.open_poll("club municipal ideal_only purpose=decision total=12000 currency=EUR")
    lab.researcher.send_nowait("/tickets club 3")
    sheet = (await lab.researcher.expect(lambda message: message.file)).file.data.decode()
    for link, amounts in zip(re.findall(r"https://[^\s,]+", sheet), BALLOTS, strict=False):
        await begin(lab.phone(), link, amounts)
    await lab.researcher.send("/tickets club revoke 3")
    await lab.researcher.send("/close club final")


def leave_work_unfinished(db):
    update = Incoming("text", UNHANDLED, UNHANDLED, time.time(), "/whoami")
    queues.store_updates(db, [queues.Arrival(1, 1, update)])
    queues.add_messages(db, [Show(OWED, compose("An owed message"))])


async def main():
    folder = HERE / version("budgetpoll")
    folder.mkdir()
    manual = (HERE.parents[1] / "docs/poll-files.md").read_text(encoding="utf-8")
    example = re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]
    poll_file = example.replace("[alertness]\n", "[alertness]\nmin_seconds = 0\n")
    (folder / "poll.toml").write_text(poll_file, encoding="utf-8")
    with TemporaryDirectory() as scratch:
        async with running_lab(Path(scratch)) as lab:
            await hold_a_study(lab, poll_file)
        with connection.writing(lab.database) as db:
            db.execute("UPDATE polls SET simulated = 1")
            leave_work_unfinished(db)
        write_report(lab.database, ReportRequest("all"), Path(scratch))
        for name in ("participants.csv", "answers.csv"):
            shutil.copy(Path(scratch) / name, folder)
        with connection.reading(lab.database) as db:
            connection.copy(db, folder / "study.sqlite")


if __name__ == "__main__":
    with patch.object(TapGuard, "is_double", return_value=False):  # a script taps too fast
        asyncio.run(main())
