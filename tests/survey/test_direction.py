"""Screens as a real implementation of the bidirectional algorithm lays them out."""

import re

import pytest
from bidi import get_display

from bot.polls.reading.one_line import poll_from_arguments
from bot.polls.reading.validation import make_poll
from bot.sandbox.text import clean
from bot.survey.screens import general
from bot.survey.state import LETTERS, Stage
from locales import get_translator
from tests.support.machine import screen_of, walk

MARKS = re.compile("[\u200e\u200f]")
BAR = re.compile("[█▐▕▌▏]+")


def displayed(screen):
    """Each line from the screen's left edge, after Telegram's own clean-up of marks."""
    lines = clean(re.sub("</?\\w+>", "", screen.html)).split("\n")
    return [MARKS.sub("", get_display(line)) for line in lines]


def alone(text, direction):
    return get_display(text, base_dir=direction)


def expected_lines(poll, state):
    """The ideal, then each option under its name, every share with its bar and its issue."""
    translator = get_translator(state.language)
    direction = "R" if translator.right_to_left else "L"
    question = state.question
    shown = state.picks + state.unpicked if len(state.unpicked) == 1 else state.unpicked
    blocks = [(None, [state.ideal]), *((LETTERS[n], question.options[n].years) for n in shown)]
    for letter, years in blocks:
        if letter:
            yield letter
        for budget in years:
            for share, issue in zip(budget, poll.issue_names(state.language), strict=True):
                parts = [str(share), "|", alone(issue, direction).replace("%", "")]
                yield " ".join(parts[::-1] if translator.right_to_left else parts)


def seen_lines(screen):
    lines = displayed(screen)
    last_bar = max(n for n, line in enumerate(lines) if BAR.search(line))
    for line in lines[: last_bar + 1]:
        if BAR.search(line):
            yield " ".join(BAR.sub("|", line).replace("%", "").split())
        elif letter := re.search(r"\b[A-H]\b", line):
            yield letter[0]


def check_questions(poll, language, budget):
    states = [state for state in walk(poll, language, budget) if state.stage is Stage.QUESTION]
    assert states
    for state in states:
        assert list(seen_lines(screen_of(poll, state))) == list(expected_lines(poll, state))


@pytest.mark.parametrize("language", ["he", "ar"])
@pytest.mark.parametrize("strategy", ["single_peaked", "issue_weights", "biennial"])
def test_every_share_stays_beside_its_issue_and_under_its_option(language, strategy):
    poll = poll_from_arguments("p1", "government", strategy, ["issues=5"])
    check_questions(poll, language, "30 25 20 15 10")


@pytest.mark.parametrize("language", ["he", "ar", "en"])
def test_so_it_does_with_names_in_the_other_script_or_with_digits(language):
    story = {"title": "t", "issues": ["Route 66", "5 כבישים", "חינוך", "2030"]}
    table = {"code": "p1", "story": story, "language": language}
    check_questions(make_poll(table | {"strategy": {"name": "single_peaked"}}), language, "4 3 2 1")


@pytest.mark.parametrize("language", ["he", "ar"])
def test_commands_keep_their_slash_in_front(language):
    translator = get_translator(language)
    screens = [
        general.help_page(translator),
        general.privacy(translator),
        general.invitation(translator, "p1"),
    ]
    screens += [general.plain(text, translator) for text in (general.STOPPED, general.FAULT)]
    for screen in screens:
        commands = re.findall(r"(?<!<)/[a-z]+", screen.html)
        assert commands
        assert re.findall(r"/[a-z]+", "\n".join(displayed(screen))) == commands


@pytest.mark.parametrize("language", ["he", "ar"])
def test_every_line_opens_with_one_right_to_left_mark(language):
    poll = poll_from_arguments("p1", "municipal", "issue_weights", ["failed_alertness.code=X1"])
    for state in walk(poll, language, "40 30 30"):
        for line in filter(None, screen_of(poll, state).html.split("\n")):
            assert re.match("\u200f[^\u200e\u200f]", line), line
