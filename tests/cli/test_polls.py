import os

from typer.testing import CliRunner

from bot.cli import app
from bot.polls.reading.files import read_poll
from tests.support.answers import always_a, fill
from tests.support.terminal import on_terminal

BOTH = 'languages = ["en", "he"]'
FILE = """
code = "p1"
strategy.name = "single_peaked"
story = {title = "The club", issues = ["Trees", "Roads", "Books"]}
"""


def test_adding_a_file_again_tells_what_changed_and_warns_as_the_chat_does(tmp_path):
    def add(text):
        (tmp_path / "poll.toml").write_text(text, encoding="utf-8")
        settings = {"BUDGETPOLL_DB": str(tmp_path / "bot.db")}
        return CliRunner().invoke(app, ["poll", "add", str(tmp_path / "poll.toml")], env=settings)

    first = add(FILE).output
    assert "p1 is open" in first
    assert "as lists" not in first
    second = add(FILE.replace("Trees", "Trees 🌳")).output
    assert "p1 is changed" in second
    assert "Trees → Trees 🌳" in second
    assert "In English, questions will come as lists" in second


def test_a_live_poll_is_reworded_only_on_purpose_and_a_script_may_narrow_it(tmp_path):
    def add(text, *flags):
        (tmp_path / "poll.toml").write_text(text, encoding="utf-8")
        settings = {"BUDGETPOLL_DB": str(tmp_path / "bot.db")}
        return CliRunner().invoke(app, ["poll", "add", "poll.toml", *flags], env=settings)

    fill(tmp_path / "bot.db", read_poll(f"{BOTH}{FILE}".encode()), [always_a])
    mended = BOTH + FILE.replace("Trees", "Tree care")
    refused = add(mended)
    assert (refused.exit_code, "add --yes" in refused.output) == (1, True)
    assert (
        "cannot change"
        in add(BOTH + FILE.replace('"Trees", "Roads"', '"Roads", "Trees"'), "--yes").output
    )
    assert "was: Trees\n  now: Tree care" in add(mended, "--yes").output
    narrowed = add(mended.replace(BOTH, "panel.require_id = true"))
    assert (narrowed.exit_code, "no longer be offered Hebrew" in narrowed.output) == (0, True)
    assert "/start p1-PANELID" in narrowed.output


async def test_a_terminal_is_asked_before_the_offer_narrows(tmp_path):
    fill(tmp_path / "bot.db", read_poll(f"{BOTH}{FILE}".encode()))
    (tmp_path / "poll.toml").write_text(FILE, encoding="utf-8")
    environment = os.environ | {"BUDGETPOLL_DB": str(tmp_path / "bot.db")}
    async with on_terminal(environment, "poll", "add", "poll.toml") as terminal:
        await terminal.shows("Change p1?")
        terminal.type("\n")
        await terminal.shows("Nothing is changed")
