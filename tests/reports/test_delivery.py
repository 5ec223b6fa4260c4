"""How a report reaches a researcher: progress, restarts, removals and refusals."""

import shutil
import stat
import threading
from io import BytesIO
from zipfile import ZipFile

import pytest

from bot import service
from bot.chat import report_delivery
from bot.envelopes import ReportRequest
from bot.reports.export import folders
from bot.reports.jobs import JobNews, build_archives
from tests.support.answers import fill, wins
from tests.support.lab import until
from tests.support.taking import take


@pytest.fixture(autouse=True)
def _a_poll(lab, worker, monkeypatch):
    monkeypatch.setattr(report_delivery, "PROGRESS_SECONDS", 0.05)
    fill(lab.database, "p1 government single_peaked num_pairs=4", [wins("near", 4)])


@pytest.fixture
def writing(monkeypatch):
    """Holds a report between its summary and its data files, until it is set."""
    go_on, write_csv = threading.Event(), folders.write_csv
    monkeypatch.setattr(folders, "write_csv", lambda *given: go_on.wait(30) and write_csv(*given))
    yield go_on
    go_on.set()


async def between_summary_and_files(phone):
    return await phone.expect(lambda message: "Making the files" in message.text)


async def arrives(phone, name):
    await phone.expect(lambda message: message.file and message.file.name == name)


async def all_sent(lab):
    await until(lambda: not lab.rows("SELECT * FROM outbox") and not unfinished(lab))


def unfinished(lab):
    return list(lab.database.parent.glob("*.unfinished-reports/*"))


async def test_the_summary_comes_first_then_progress_then_one_archive(lab, writing):
    phone = lab.researcher
    await phone.send("/report p1")
    await between_summary_and_files(phone)
    [folder] = unfinished(lab)
    assert not list(folder.rglob("*.csv"))
    JobNews(folder).progress("Fitting each person in p1", 2, 5)
    await phone.expect(lambda message: "████░░░░░░ 40%" in message.text)
    writing.set()
    await all_sent(lab)
    summary, chart, progress, archive = phone.messages
    assert summary.text.startswith("📊 Report: p1") and chart.file.kind == "photo"
    assert progress.text == "The files are ready." and archive.file.name == "p1-report.zip"
    assert "fits.csv" in ZipFile(BytesIO(archive.file.data)).namelist()


async def test_a_report_stays_in_its_topic(lab):
    phone = lab.researcher.in_topic(9)
    await phone.send("/report p1")
    await arrives(phone, "p1-report.zip")
    assert {message.topic for message in phone.messages} == {9}


async def test_a_start_clears_a_killed_report_and_makes_it_again(lab, worker, monkeypatch):
    monkeypatch.setattr(service, "DRAIN_SECONDS", 0.1)
    worker.holds = build_archives
    await lab.researcher.send("/report p1")
    await worker.holding()
    [folder] = unfinished(lab)
    (folder / "participants.csv").write_text("half a file")
    assert stat.S_IMODE(folder.parent.stat().st_mode) == 0o700
    shutil.copytree(folder, "left")
    await lab.stop()
    shutil.move("left", folder)  # as after kill -9, which cleans nothing up
    worker.holds = None
    await lab.start()
    assert not folder.exists()
    with pytest.raises(FileNotFoundError):  # a worker that outlived the bot
        build_archives(lab.database, ReportRequest("all"), folder)
    await arrives(lab.researcher, "p1-report.zip")
    await all_sent(lab)


async def test_a_researcher_removed_meanwhile_gets_no_more(lab, worker):
    phone, worker.holds = lab.phone(), build_archives
    await phone.send("/whoami")
    await lab.researcher.send(f"/researchers add {phone.user_id}")
    await phone.send("/report p1")
    await worker.holding()
    await lab.researcher.send(f"/researchers remove {phone.user_id}")
    count = len(phone.messages)
    worker.release.set()
    await all_sent(lab)
    assert len(phone.messages) == count and phone.last.text.startswith("⏳")


async def test_a_researcher_removed_after_the_summary_gets_no_archive(lab):
    phone = lab.phone()
    await phone.send("/whoami")
    await lab.researcher.send(f"/researchers add {phone.user_id}")
    outage = lab.sandbox.faults.add("sendPhoto", "500", times=None)
    await phone.send("/report p1")
    await until(lambda: outage.hits)
    await lab.researcher.send(f"/researchers remove {phone.user_id}")
    lab.sandbox.faults.clear()
    await all_sent(lab)
    assert [message.file.name for message in phone.messages if message.file] == []


@pytest.mark.parametrize("moment", ["writing", "uploading", "flood wait", "backup"])
async def test_no_export_in_flight_delivers_what_was_erased(lab, writing, moment):
    await lab.open_poll("p2 government single_peaked num_pairs=4")
    await take(phone := lab.phone(), "p2")
    await phone.tap("Add a comment")
    await phone.send("A private remark")
    if moment == "writing":
        await lab.researcher.send("/report p2")
        await between_summary_and_files(lab.researcher)
    else:
        writing.set()
        kind = "429" if moment == "flood wait" else "delay"
        held = lab.sandbox.faults.add("sendDocument", kind, seconds=600)
        await lab.researcher.send("/backup" if moment == "backup" else "/report p2")
        if moment == "backup":
            await lab.researcher.tap("Send the copy")
        await held.struck.wait()
    before = lab.researcher.last.id
    await phone.press((await phone.send("/forget")).buttons[0].data)
    writing.set()
    await all_sent(lab)
    later = [message for message in lab.researcher.messages if message.id >= before]
    assert any("begin again without them" in message.text for message in later)
    archives = [ZipFile(BytesIO(m.file.data)) for m in later if m.file and "zip" in m.file.name]
    contents = [archive.read(name) for archive in archives for name in archive.namelist()]
    assert contents and not any(b"A private remark" in content for content in contents)


async def test_a_flood_wait_loses_no_archive_and_a_held_chart_delays_none(lab, monkeypatch):
    monkeypatch.setattr(report_delivery, "CHART_SECONDS", 0.1)
    lab.sandbox.faults.add("sendPhoto", "429", seconds=3600)
    refusal = lab.sandbox.faults.add("sendDocument", "flood400", times=2, seconds=0)
    await lab.researcher.send("/report p1")
    await arrives(lab.researcher, "p1-report.zip")
    assert refusal.hits == 2


async def test_a_refused_file_is_owned_up_to_and_holds_back_no_other(lab, caplog):
    lab.sandbox.faults.add("sendPhoto", "400")
    await lab.researcher.send("/report p1")
    await arrives(lab.researcher, "p1-report.zip")
    await lab.researcher.expect("Its figures are in the file that follows.")
    lab.sandbox.faults.add("sendDocument", "400")
    await lab.researcher.send("/report p1")
    await lab.researcher.expect("p1-report.zip could not be sent. Ask again")
    await all_sent(lab)
    assert "A report's file failed" in caplog.text
    caplog.clear()  # the lab fails a test that logs a fault or provokes an error
    lab.sandbox.errors.clear()


async def test_a_report_that_crashes_is_owned_up_to_and_the_next_one_comes(
    lab, monkeypatch, caplog
):
    async def killed(*_):
        raise ChildProcessError("The worker ended with status -9.")

    with monkeypatch.context() as patch:
        patch.setattr(report_delivery, "in_worker", killed)
        await lab.researcher.send("/report p1")
        await lab.researcher.expect(lambda message: "could not be finished" in message.text)
        await all_sent(lab)
    assert "A report failed (ChildProcessError)" in caplog.text
    caplog.clear()
    await lab.researcher.send("/report p1")
    await arrives(lab.researcher, "p1-report.zip")
