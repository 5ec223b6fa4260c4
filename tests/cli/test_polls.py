from typer.testing import CliRunner

from bot.cli import app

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
