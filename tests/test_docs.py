"""The manual names everything that a researcher can use, and its examples work."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

from bot.cli import app
from bot.handlers.participant import commands as participant
from bot.handlers.researcher.table import COMMANDS
from bot.polls.parts.panels import Panel, Return
from bot.polls.parts.stories import Story
from bot.polls.poll import Alertness, Poll
from bot.polls.reading.files import read_poll
from bot.polls.reading.one_line import poll_from_arguments
from bot.settings import Settings
from locales import english_name
from locales.catalogs import SHIPPED

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def anchors(path):
    """The anchors that GitHub gives a page's headings."""
    headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def command_lines(command, prefix="budgetpoll"):
    if not hasattr(command, "commands"):
        yield prefix
    for name, child in getattr(command, "commands", {}).items():
        yield from command_lines(child, f"{prefix} {name}")


def test_every_chat_command_is_documented():
    for name, command in COMMANDS.items():
        assert not command.summary or f"| `/{name}" in page("docs/researchers.md"), name
    for name in participant.COMMANDS:
        assert f"| `/{name}" in page("docs/participants.md"), name


def test_every_shell_command_is_documented():
    for line in command_lines(get_command(app)):
        assert f"| `{line}" in page("docs/researchers.md"), line


@pytest.mark.parametrize("table", [Poll, Story, Alertness, Panel, Return])
def test_every_key_of_a_poll_file_is_documented(table):
    first_cells = " ".join(re.findall(r"^\|(.*?)\|", page("docs/poll-files.md"), re.MULTILINE))
    for key in table.file_keys():
        assert f"`{key}`" in first_cells


def test_every_setting_is_documented():
    for name in Settings.model_fields:
        for path in ("docs/operations.md", ".env.example"):
            assert f"BUDGETPOLL_{name.upper()}" in page(path)


def test_the_readme_names_the_languages_that_ship():
    named = re.search(r"It asks in (.+?), on\s", page("README.md"), re.DOTALL)[1]
    assert sorted(re.findall(r"[A-Z]\w+", named)) == sorted(map(english_name, SHIPPED))


def test_the_example_poll_file_is_valid():
    example = re.search(r"```toml\n(.*?)```", page("docs/poll-files.md"), re.DOTALL)[1]
    assert read_poll(example.encode()).offered == ("en", "he")


def test_the_example_newpoll_lines_are_valid():
    text = page("README.md") + page("docs/researchers.md")
    lines = re.findall(r"/newpoll ([a-z0-9_]+ (?:government|municipal) [^`\n]+)", text)
    assert lines
    for code, story, strategy, *words in map(str.split, lines):
        assert poll_from_arguments(code, story, strategy, words).code == code


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for path in PAGES:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), f"{path.name}: {target}"
    for path in PAGES[1:]:
        assert f"(docs/{path.name})" in page("README.md")


def test_links_to_a_heading_find_it():
    for path in PAGES:
        links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", path.read_text(encoding="utf-8"))
        for target, anchor in links:
            assert anchor in anchors(path.parent / (target or path.name)), f"{path.name}: {anchor}"
