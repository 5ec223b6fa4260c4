import re
from dataclasses import replace

import pytest

from bot.markup import telegram_length, without_tags
from bot.polls.reading.one_line import poll_from_arguments
from bot.polls.reading.validation import make_poll
from bot.survey.parsing import Cause, Refused
from bot.survey.screens import View
from bot.survey.state import CHOOSING_STAGES, LETTERS, Notice, Participation, Stage, read_tap
from locales import languages
from tests.support.machine import screen_of, walk


def plain(screen):
    return without_tags(screen.html)


def longest(size, lines=1, last="ש"):
    """Text that takes the most room: as many lines as allowed, each needing a direction mark."""
    return "ש\n" * (lines - 1) + "ש" * (size - 2 * (lines - 1) - 1) + last


@pytest.mark.parametrize("language", languages())
@pytest.mark.parametrize(
    ("strategy", "issues"), [("issue_weights", 6), ("biennial", 8), ("single_peaked", 8)]
)
def test_the_longest_poll_fits_telegram(language, strategy, issues):
    names = [longest(32, last=str(n)) for n in range(issues)]
    way = {"url": "https://p.example/" + "{panel_id}" * 10 + "x" * 382, "code": "c" * 64}
    poll = make_poll(
        {
            "code": "p1",
            "story": {"title": longest(100), "description": longest(1000, 30), "issues": names},
            "languages": languages(),
            "consent": longest(1500, 30),
            "instructions": longest(1000, 30),
            "strategy": {"name": strategy},
            "panel": {"completed": way, "failed_alertness": way},
        }
    )
    for state in walk(poll, language, "1 " * issues, preview=True):
        state = replace(state, id=10**15 - 1, revision=10**9)
        refused = Refused(Cause.UNKNOWN_ISSUE, word="w" * 40)
        notices = {Stage.BUDGET: refused, Stage.PRACTICE: Notice.TASK, Stage.QUESTION: Notice.TASK}
        notice = notices.get(state.stage, Notice.EDIT_TOO_LATE)
        screen = screen_of(poll, state, notice, unfinished=10**15 - 1)
        assert telegram_length(plain(screen)) <= 4096
        assert telegram_length(without_tags(screen.caption)) <= 1024
        assert all(len((b.data or "").encode()) <= 64 for row in screen.buttons for b in row)


@pytest.mark.parametrize(("strategy", "budgets"), [("single_peaked", 3), ("biennial", 5)])
def test_only_shares_carry_a_percent_sign(strategy, budgets):
    poll = poll_from_arguments("p1", "government", strategy, [])
    signs = {Stage.CONFIRM: 3} | dict.fromkeys(CHOOSING_STAGES, 3 * budgets)
    for state in walk(poll, "en", "91 4 1"):
        assert screen_of(poll, state).html.count("%") == signs.get(state.stage, 0)
    assert "did not pass our attention checks" in plain(screen_of(poll, state))
    assert "Thank you" not in plain(screen_of(poll, state))


@pytest.mark.parametrize(("language", "first_row"), [("en", [0, 1]), ("he", [1, 0])])
def test_the_ready_questions_are_announced_and_counted_and_have_one_way_out(language, first_row):
    poll = poll_from_arguments("p1", "government", "ideal_only", ["questions=demographics"])
    states = [x for x in walk(poll, language, "50 30 20") if x.stage is Stage.OWN_QUESTION]
    screens = [screen_of(poll, state) for state in states]
    assert [len(plain(screen).split("\n")) for screen in screens] == [3, 2, 2, 2]
    assert [re.findall(r"\d", plain(screen)) for screen in screens] == [[n, "4"] for n in "1234"]
    assert [len(row) for row in screens[0].buttons] == [2, 2, 2, 1, 1]
    assert [read_tap(button.data).index for button in screens[0].buttons[0]] == first_row
    assert not any(":skip:" in b.data for screen in screens for row in screen.buttons for b in row)


def test_a_lists_numbers_line_up_and_its_bars_show_each_step_of_five():
    poll = poll_from_arguments("p1", "government", "single_peaked", ["issues=5"])
    view = View(poll, Participation(1, 1, 1, 1, "en"), "participant")
    lines = [line.split(" ")[:2] for line in view.budget_lines((0, 5, 10, 37, 48), bars=True)]
    assert [number for number, _ in lines] == ["\u20070%", "\u20075%", "10%", "37%", "48%"]
    assert [bar for _, bar in lines] == ["▏", "▌", "█", "███▌", "█████"]


@pytest.mark.parametrize("strategy", ["single_peaked", "issue_weights", "biennial"])
def test_a_card_its_caption_and_its_buttons_hold_the_same_question(strategy):
    poll = poll_from_arguments("p1", "government", strategy, ["issues=4"])
    states = [s for s in walk(poll, "en", "40 20 20 20") if s.stage is Stage.QUESTION]
    assert states
    for state in states:
        screen, options = screen_of(poll, state), state.question.options
        assert [(c.label, c.years) for c in screen.card.options] == [
            (LETTERS[n], option.years) for n, option in enumerate(options)
        ]
        shares = [
            *state.ideal,
            *(x for n in state.picks + state.unpicked for year in options[n].years for x in year),
        ]
        quote = screen.caption.partition("<blockquote expandable>")[2]
        assert list(map(int, re.findall(r"(\d+)%", quote))) == shares
        assert [b.label[-1] for b in screen.buttons[0]] == list(LETTERS[: len(options)])
        assert [read_tap(b.data).index for b in screen.buttons[0]] == list(range(len(options)))


def test_a_researchers_markup_stays_text():
    story = {"title": "<b>R&D</b> {x}", "issues": ["<a href='x'>", "{count} %s"]}
    poll = make_poll({"code": "p1", "story": story, "strategy": {"name": "single_peaked"}})
    consent, prompt, *_ = (plain(screen_of(poll, state)) for state in walk(poll, "en", "1 1"))
    assert consent.startswith("<b>R&D</b> {x}\n")
    assert "1. <a href='x'>\n2. {count} %s" in prompt
