"""/newpoll alone."""

import json
import re

import numpy as np
import pytest

from bot.handlers.researcher.opening.precision import PAPER_SPREAD, likely_margin, widest_margin
from bot.handlers.researcher.wizard.steps import next_question, poll_so_far
from bot.polls.paper import departures
from bot.reports.stats.inference import mean_share, proportion
from bot.storage import connection
from bot.storage.records import people, polls
from strategies import strategy_names
from tests.support.plugin import install
from tests.support.taking import labels


async def choose(phone, name, aim="One property"):
    await phone.tap(aim)
    return await phone.tap(name)


async def research(phone):
    await phone.send("/newpoll")
    return await phone.tap("Research")


def stored(lab, code):
    with connection.reading(lab.database) as db:
        return polls.require(db, code).poll


async def test_buttons_alone_open_a_poll_across_a_restart(lab):
    phone = lab.researcher
    await research(phone)
    for label in (
        "city",
        "4 issues",
        "Back",
        "3 issues",
    ):
        await phone.tap(label)
    await choose(phone, "Issue symmetry")
    await lab.restart()
    await phone.tap("100")
    review = await phone.tap("poll1")
    assert "Questions: 18, with the two alertness checks\n   4 of them" in review.text
    assert "turn away 26.0% of all possible ideals" in review.text  # 60 of 231 have a zero
    assert lab.rows("SELECT * FROM polls") == []
    phone.tap_nowait("Open the poll", review)
    phone.tap_nowait("Open the poll", review)
    assert "over" in await phone.acknowledged()
    await phone.expect("?start=poll1")
    poll = stored(lab, "poll1")
    assert (poll.story, poll.size, poll.quota) == ("municipal", 3, 100)


async def test_a_story_of_ones_own_with_mistakes_on_the_way(lab):
    await lab.open_poll()
    phone = lab.researcher
    await research(phone)
    assert "use the buttons" in (await phone.send("hello")).text
    await phone.tap("My own story")
    await phone.tap("Русский")
    assert "Shorten it to 100" in (await phone.send("x" * 101)).text
    await phone.send("Школа")
    await phone.tap("No description")
    assert "at least 2" in (await phone.send("Книги")).text
    await phone.send("1. Книги, тетради\n2. Спорт\n3. Еда")
    await choose(phone, "Single peaked")
    await phone.tap("Change them")
    assert "⚠" in (await phone.send("0")).text
    await phone.send("6")
    await phone.send("25")
    assert "taken" in (await phone.send("p1")).text
    await phone.send("School")
    await phone.tap("Open the poll")
    poll = stored(lab, "school")
    assert poll.issue_names() == ["Книги, тетради", "Спорт", "Еда"]
    assert (poll.offered, poll.quota, poll.strategy.num_pairs) == (("ru",), 25, 6)


async def test_a_preview_borrows_the_keyboard_and_newpoll_takes_it_back(lab):
    await lab.open_poll()
    phone = lab.researcher
    await research(phone)
    await phone.tap("My own story")
    asked = await phone.tap("English")
    await phone.send("/preview p1")
    await phone.tap("Start")
    assert "✓ Confirm" in labels(await phone.send("40 30 30"))
    assert (await phone.send("/newpoll")).text == asked.text
    await phone.send("/cancel")
    assert "What is it for" in (await phone.send("/newpoll")).text


async def test_cancel_asks_before_it_drops_any_work(lab):
    phone = lab.researcher
    step = await research(phone)
    assert "Drop this set-up" in (await phone.tap("Cancel")).text
    assert (await phone.tap("Go on")).text == step.text
    await phone.tap("Cancel")
    await phone.tap("Drop it")
    assert "What is it for" in (await phone.send("/newpoll")).text
    assert "is dropped" in (await phone.tap("Cancel")).text


async def test_none_is_no_answer_where_one_is_needed(lab):
    phone = lab.researcher
    await research(phone)
    await phone.tap("government")
    await phone.tap("3 issues")
    await choose(phone, "Model comparison", "utility model")
    reply = await phone.send("none")
    assert "Unknown model" in reply.text
    assert "kl, l1" in labels(reply)


@pytest.mark.parametrize("strategy", strategy_names())
def test_every_strategy_can_be_set_up_by_its_first_buttons(strategy):
    answers = {"story": "government", "issues": "3", "strategy": strategy, "usual": "change"}
    while ask := next_question(answers, "poll1"):
        answers[ask.key] = next(iter(ask.choices.values()))
    assert poll_so_far(answers).strategy.name == strategy


NINE = """
from strategies import Strategy, pair

class Nine(Strategy):
    name, summary = "nine", "How do people rank nine budgets?"
    def question_count(self, issues): return 1
    def build(self, ideal, rng): yield pair({str(n): (n, 1, 99 - n) for n in range(1, 10)})
    def score_names(self, issues): return ()
    def tally(self, ideal, choices): return {}
"""


async def test_faulty_plug_ins_are_named_and_stop_nothing_else(lab, tmp_path, monkeypatch):
    points = {"budgetpoll.strategies": {"nine": "odd_polls:Nine", "lost": "no_such_module:Lost"}}
    project = {"name": "odd-polls", "version": "1", "entry-points": points}
    monkeypatch.syspath_prepend(install(tmp_path / "site", project, NINE))
    phone = lab.researcher
    assert "at most 8" in (await phone.send("/newpoll p1 government nine")).text
    await research(phone)
    await phone.tap("government")
    assert "no_such_module" in (await phone.tap("3 issues")).text
    assert "at most 8" in (await choose(phone, "Nine", "plug-in")).text
    await phone.tap("Back")
    assert "How many completed" in (await choose(phone, "Issue symmetry")).text
    assert lab.rows("SELECT * FROM polls") == []


async def test_a_club_is_pointed_to_the_poll_with_no_questions(lab):
    phone = lab.researcher
    await research(phone)
    await phone.tap("city")
    await phone.tap("3 issues")
    await choose(phone, "Ideal only", "Ideal budgets")
    assert "±" not in (await phone.tap("Keep them")).text
    await phone.tap("30")
    review = await phone.tap("poll1")
    assert "Ideal only\nRule: Ladder\nQuestions: none" in review.text
    assert not re.search("±|checks|filter", review.text)


async def test_typing_alone_reaches_the_review_and_an_and_is_asked_about(lab):
    phone = lab.researcher
    for text in ("/newpoll", "research", "Own", "Italian", "Il bilancio"):
        await phone.send(text)
    await phone.tap("No description")
    asked = await phone.send("Travel, Equipment and Scholarships.")
    assert labels(asked)[:2] == ["3 issues", "2 issues"]
    await phone.send("3")
    assert "Star shaped" in labels(await phone.send("property"))
    assert (
        "100 people: about ±5 points, at worst ±9.7" in (await phone.send("Issue-symmetry.")).text
    )
    await phone.send("١٢٠")
    review = (await phone.send("Dept1.")).text
    for text in (
        "dept1",
        "2. Equipment\n   3. Scholarships",
        "Quota: 120",
        "no catalog for Italian",
    ):
        assert text in review


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("Travel and Books", []),
        ("Travel, Books, and Food", []),
        ("Travel\nFood and drink", []),
        ("נסיעות, ציוד ומלגות", ["3 issues", "2 issues"]),
        ("سفر، معدات ومنح", ["3 issues", "2 issues"]),
    ],
)
def test_an_and_is_asked_about_only_where_it_has_two_readings(text, sizes):
    answers = {"story": "own", "language": "en", "title": "T", "description": "none", "names": text}
    ask = next_question(answers, "poll1")
    assert (list(ask.choices) if ask.key == "and" else []) == sizes
    assert poll_so_far(answers | {"strategy": "single_peaked"}).size >= 2


@pytest.mark.parametrize("people", [2, 30, 100, 2500])
def test_the_quotas_margin_is_the_reports_at_its_widest(people):
    estimates = [proportion(hits, people) for hits in range(people + 1)]
    widest = 50 * max(estimate.high - estimate.low for estimate in estimates)
    assert widest_margin(people) == pytest.approx(widest)


@pytest.mark.parametrize("people", [10, 30, 300])
def test_the_likely_margin_is_the_reports_at_the_papers_spread(people):
    sides = np.resize([1, -1], people)
    estimate = mean_share(0.5 + sides * PAPER_SPREAD / sides.std(ddof=1))
    assert likely_margin(people) == pytest.approx(50 * (estimate.high - estimate.low), abs=0.05)


async def test_the_set_up_opens_all_of_the_papers_polls(lab):
    phone = lab.researcher
    await research(phone)
    for label in ("Replicate", "city", "3 issues", "40", "Demographics", "Gender"):
        review = await phone.tap(label)
    assert "Paper's settings" not in labels(review)
    assert "40 in each, 680 in all" in (await phone.tap("Open the polls")).text
    poll = stored(lab, "m3_triangle")
    assert (departures(poll), [one.name for one in poll.own_questions]) == ([], ["gender"])


async def test_one_poll_takes_the_papers_settings(lab):
    phone = lab.researcher
    await research(phone)
    await phone.tap("government")
    await phone.tap("3 issues")
    await choose(phone, "Model comparison", "utility model")
    await phone.send("l1,kl")
    for label in ("Keep them", "30", "poll1", "Paper's settings", "Take them", "Open the poll"):
        reply = await phone.tap(label)
    assert "Settings: as in the paper" in reply.text
    poll = stored(lab, "poll1")
    assert (poll.strategy.models, poll.strategy.min_share) == (("l1", "kl"), "auto")
    assert poll.alertness.distractor == "near"


async def test_the_review_adds_questions_consent_a_panel_and_the_display(lab):
    phone = lab.researcher
    await research(phone)
    await phone.tap("government")
    await phone.tap("3 issues")
    await choose(phone, "Issue symmetry")
    steps = [
        *("30", "poll1", "Demographics", "Gender", "Demographics", "Back"),
        *("Own question", "A number", ">How old are you?", "Before", ">adults", ">18-120", ">Age"),
        *("Own question", "A choice", ">A parent?", ">Yes, No", "Before", "Only: Yes", ">age"),
        *(">is parent", "Own question", "Why", ">why", "Consent text", ">A study."),
        *("Paid panel", "Yes", ">https://p.example/?id={panel_id}", ">“007”", "60"),
        *("Cards or lists", "Lists", "Languages", "English", "Open the poll"),
    ]
    refused = []
    for step in steps:
        reply = await (phone.send(step[1:]) if step[0] == ">" else phone.tap(step))
        refused += [step] * reply.text.startswith("⚠")
    assert refused == [">adults", ">age"]
    poll = stored(lab, "poll1")
    assert [(one.name, one.when, one.accept) for one in poll.own_questions] == [
        ("age", "before", [18, 120]),
        ("is_parent", "before", ["Yes"]),
        ("gender", "after", None),
        ("why", "after", None),
    ]
    assert (poll.consent, poll.display, poll.offered) == ("A study.", "list", ("en",))
    assert (poll.panel.require_id, poll.panel.completed.code) == (True, "007")
    assert poll.reserve_minutes == 60


async def test_a_set_up_that_the_first_release_stored_resumes_and_its_buttons_are_old(lab):
    answers = {"story": "own", "language": "en", "title": "T", "description": "none"}
    answers |= {"names": "Travel, Books, Food and drink", "strategy": "issue_symmetry"}
    with connection.writing(lab.database) as db:
        people.save_setup(
            db, lab.researcher.user_id, json.dumps({"answers": answers, "stamp": "ab"})
        )
    asked = await lab.researcher.send("/newpoll")
    assert (await lab.researcher.press("/setup_step ab 1")).text == asked.text
    await lab.researcher.tap("No quota")
    assert "3. Food and drink" in (await lab.researcher.tap("poll1")).text
