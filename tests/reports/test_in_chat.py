"""/report on the real bot: what the archive says is what people saw and tapped."""

import csv
import io
from zipfile import ZipFile

import pytest

from bot.reports.jobs import build_archives
from tests.support.plugin import install_example
from tests.support.taking import answer, attentive, begin, read_question, take

FILES = {
    "participants.csv",
    "answers.csv",
    "codebook.csv",
    "consents.csv",
    "methods.md",
    "report.html",
    "report.xlsx",
    "tables.tex",
}


async def ask(lab, command):
    """The summary's text and the archive's files."""
    phone = lab.researcher
    phone.timeout = 90
    progress = await phone.send(command)
    assert "Building the report" in progress.text
    archive = await phone.expect(lambda message: message.file and message.file.kind == "document")
    summary, chart, *_ = (message for message in phone.messages if message.id >= progress.id)
    assert (summary.id, chart.file.kind) == (progress.id, "photo")
    with ZipFile(io.BytesIO(archive.file.data)) as files:
        return summary.text, {name: files.read(name) for name in files.namelist()}


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def shares_of(row, letter):
    stem = f"option_{letter.lower()}_"
    return tuple(int(x) for name, x in row.items() if name.startswith(stem) and "share" in name)


def wayward(seen):
    """Passes the checks, and otherwise goes by the question's number."""
    order = attentive(seen)
    turn = 0 if seen.check else seen.number % len(order)
    return order[turn:] + order[:turn]


def role_by_shares(strategy, shares, others):
    """What an option means, worked out from the screen alone."""
    ideal = (50, 30, 20)
    moves = [abs(share - peak) for share, peak in zip(shares, ideal * 2, strict=False)]
    if strategy == "issue_weights":
        return f"issue_{moves.index(max(moves)) + 1}"
    if strategy == "who_pays":
        return "largest" if shares[0] < ideal[0] else "smallest"
    if strategy == "single_peaked":
        far = sum(abs(share - peak) for share, peak in zip(others[0], ideal, strict=True))
        return "near" if sum(moves) < far else "far"
    years = (shares[:3], shares[3:])
    if ideal not in years:
        return "mirror"
    return "random" if others[0] == years[1] + years[0] and years[0] != ideal else "ideal"


@pytest.mark.parametrize("strategy", ["single_peaked", "issue_weights", "biennial", "who_pays"])
async def test_the_export_is_what_was_seen_and_tapped(
    lab, strategy, tmp_path, monkeypatch, request
):
    if strategy != "who_pays":  # the plug-in's report comes from a real worker process
        request.getfixturevalue("worker")
    monkeypatch.syspath_prepend(install_example(tmp_path / "site"))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=":")
    await lab.open_poll(f"p1 government {strategy}")
    phone = lab.phone()
    given = await take(phone, "p1-007", "50 30 20", wayward)
    summary, files = await ask(lab, "/report p1")
    assert "1 took part" in summary and "SIMULATED" not in summary
    assert set(files) > FILES
    assert ("fits.csv" in files) == (strategy != "biennial" and " 1 counts" in summary)
    [person] = rows_of(files["participants.csv"])
    assert (person["panel_id"], person["outcome"], person["ideal_1"]) == ("007", "completed", "50")
    for row, (seen, letters) in zip(rows_of(files["answers.csv"]), given, strict=True):
        assert int(row["position"]) == seen.number
        assert row["choice"] == (letters if len(letters) > 2 else letters[0])
        assert {letter: shares_of(row, letter) for letter in seen.options} == seen.options
        assert row["chosen_role"] == row[f"option_{letters[0].lower()}_role"]
        assert row["kind"] == ("alertness" if seen.check else "test")
        for letter, shares in {} if seen.check else seen.options.items():
            others = [option for option in seen.options.values() if option != shares]
            assert row[f"option_{letter.lower()}_role"] == role_by_shares(strategy, shares, others)
    for secret in (str(phone.user_id), phone.last_name, phone.username):
        assert not [name for name, content in files.items() if secret.encode() in content]


async def test_people_go_on_answering_while_a_comparison_is_built(lab, worker):
    worker.holds = build_archives
    await lab.open_poll()
    await lab.open_poll("p2 municipal single_peaked num_pairs=4")
    await take(lab.phone(), "p1")
    phone = lab.phone()
    await begin(phone, "p2")
    await answer(phone)
    await phone.tap("Back")
    await answer(phone)
    lab.researcher.timeout = 90
    await lab.researcher.send("/compare p1 p2")
    await worker.holding()
    await answer(phone)
    assert read_question(phone.last).number == 3
    assert "Building the report" in lab.researcher.last.text
    worker.release.set()
    archive = await lab.researcher.expect(lambda m: m.file and m.file.kind == "document")
    with ZipFile(io.BytesIO(archive.file.data)) as files:
        assert rows_of(files.read("polls/p2/answers.csv"))[0]["redone"] == "true"


async def test_a_public_archive_has_the_answers_and_nothing_that_names_anyone(lab, worker):
    await lab.open_poll()
    given = await take(lab.phone(), "p1-panelist7", "50 and 30 and 20")
    lab.researcher.timeout = 90
    await lab.researcher.send("/report p1 public")
    archive = await lab.researcher.expect(lambda m: m.file and m.file.kind == "document")
    assert any("Public archive: p1" in message.text for message in lab.researcher.messages)
    with ZipFile(io.BytesIO(archive.file.data)) as files:
        choices = [row["choice"] for row in rows_of(files.read("answers.csv"))]
        people = files.read("participants.csv").decode()
    assert choices == [letters[0] for _, letters in given]
    assert "50,30,20" in people and "panelist7" not in people and "50 and" not in people
