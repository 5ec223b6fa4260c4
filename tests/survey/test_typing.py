"""What is typed is stored as it was meant, or asked about."""

from collections import Counter
from dataclasses import replace

import pytest

from bot.polls.reading.one_line import poll_from_arguments
from bot.polls.reading.validation import make_poll
from bot.survey import clocks
from bot.survey.state import Action, Notice, Outcome, Participation, Stage, Step, Tapped, Typed
from strategies import rescale
from tests.support.machine import screen_of, step

POLL = poll_from_arguments("p1", "government", "single_peaked", [])
AGE = {"name": "age", "kind": "number", "text": "Age?", "when": "before"}
WORDS = {"name": "job", "kind": "text", "text": "Job?", "when": "before"}


def after(messages, language="en", seed=7):
    result = Step(Participation(1, 1, 1, seed, language, stage=Stage.BUDGET, started_at=1))
    for text in messages.split(" > "):
        result = step(POLL, result.state, Typed(text))
    return result


@pytest.mark.parametrize(
    ("language", "messages", "budget"),
    [
        *(
            ("en", f"50 30 20 > {text}", (20, 30, 50))
            for text in ("no, 20 30 50", "No 20 30 50", "no wait, 20 30 50", "nope!\n20\n30\n50")
        ),
        ("en", "50 30 20 > no. health 50, defense 20", (20, 30, 50)),
        ("he", "50 30 20 > לא, 20 30 50", (20, 30, 50)),
        ("ru", "50 30 20 > нет, 20 30 50", (20, 30, 50)),
        ("ar", "50 30 20 > لا، ٢٠ ٣٠ ٥٠", (20, 30, 50)),
        ("en", "50 30 20 > swap them > 20 30 50", (20, 30, 50)),
        ("en", "defense 10 > the others 45 each", (10, 45, 45)),
        ("en", "10 > 45 each", (10, 45, 45)),
        ("ru", "оборона 10 > остальным по 45", (10, 45, 45)),
        ("en", "20 > 50 > oops 40 > 40", (20, 40, 40)),
        ("en", "20 > 50 > no, 45 > make that 40 > 40", (20, 40, 40)),
        ("en", "health 50 > sorry 40 > 20 40", (20, 40, 40)),
        ("he", "20 > 50 > סליחה 40 > 40", (20, 40, 40)),
        ("en", "40 30 20 > health 30", (40, 30, 30)),
        ("en", "50 300 20 > education 30", (50, 30, 20)),
        ("en", "50 30 20 > health 40 > defense 30", (30, 30, 40)),
        ("en", "5:3:2 > health 30, defense 40", (40, 30, 30)),
    ],
)
def test_a_correction_gives_the_budget_that_was_meant(language, messages, budget):
    state = after(messages, language).state
    [draft] = state.drafts
    assert state.stage is Stage.CONFIRM
    assert (draft.amounts, draft.total) == (budget, None)


@pytest.mark.parametrize(
    "text",
    [
        *("swap defense and health", "more health", "add 10 to health", "40", "no", "no 50 30 20"),
        *("not 20 30 50", "police 10 health 10", "health 30 health 40 defense 20", "incorrect"),
    ],
)
def test_an_unread_text_at_the_confirmation_takes_confirm_away(text):
    state = after(f"50 30 20 > {text}").state
    assert (state.stage, state.drafts[0].shares) == (Stage.KEEP_OR_CHANGE, (50, 30, 20))
    assert step(POLL, state, Tapped(1, state.revision, Action.CONFIRM)).state == state


@pytest.mark.parametrize(
    "messages",
    [
        "20 > 50 > maybe 40",
        "20 > 50 > 40 sorry",
        "20 > 50 > make it 40",
        "20 50 > oops 40",
        "20 > 50 > oops 30 40",
    ],
)
def test_a_number_that_may_be_a_correction_is_asked_about(messages):
    result = after(messages)
    assert (result.state.known, result.notice) == ((20, 50, None), Notice.WHICH_ISSUE)


@pytest.mark.parametrize("text", ["what do you mean? I don't know", "I don't know which one", "?"])
def test_a_question_gets_an_explanation_without_numbers_and_the_keypad(text):
    result = after(text)
    explanation = screen_of(POLL, result.state, result.notice).html.split("\n\n")[0]
    assert (result.state.stage, "no right answer" in explanation) == (Stage.KEYPAD, True)
    assert not any(map(str.isdigit, explanation))


@pytest.mark.parametrize("messages", ["33 33 33", "50 > 50 > 50", "equally"])
def test_no_issue_loses_a_tie_by_its_place(messages):
    ideals = Counter(after(messages, seed=seed).state.drafts[0].shares for seed in range(150))
    assert ideals.keys() == {(30, 35, 35), (35, 30, 35), (35, 35, 30)}
    assert min(ideals.values()) > 35


def test_the_rest_is_asked_about_while_several_issues_wait():
    drafts = after("40 > split the rest").state.drafts
    assert [draft.shares for draft in drafts] == [(40, 30, 30), (40, 60, 0)]


def test_a_seed_settles_only_ties_and_without_one_the_earlier_issue_wins():
    assert rescale([33, 33, 33]) == (35, 35, 30)
    assert {rescale([34, 33, 32], seed) for seed in range(20)} == {(35, 35, 30)}


def asking(*questions, min_seconds=0.7, **facts):
    """A poll with these questions, and someone who has had the first of them for a minute."""
    table = {"code": "p1", "story": "government", "strategy": {"name": "ideal_only"}}
    poll = make_poll(table | {"questions": [*questions], "alertness": {"min_seconds": min_seconds}})
    state = Participation(1, 1, 1, 7, "en", stage=Stage.OWN_QUESTION, started_at=1, shown_at=40)
    return poll, replace(state, **facts)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("almost 18", 18),
        ("mid 30s", 30),
        ("born in 95", 95),
        ("45 grand", 45),
        ("I will be 9", 9),
        ("45.000", 45),
        ("45,000", 45000),
    ],
)
def test_a_number_among_words_or_with_a_doubtful_mark_is_shown_first(text, number):
    poll, state = asking(AGE)
    shown = step(poll, state, Typed(text), 100).state
    assert (shown.own_answers, shown.own_draft) == ({}, number)
    assert step(poll, shown, Typed("no"), 105).state.own_draft is None
    assert step(poll, shown, Typed("17"), 105).state.own_answers == {"age": 17}


@pytest.mark.parametrize(("text", "number"), [("34", 34), ("thirty four", 34), ("٣٤.", 34)])
def test_a_number_alone_needs_no_confirmation(text, number):
    poll, state = asking(AGE)
    assert step(poll, state, Typed(text), 100).state.own_answers == {"age": number}


@pytest.mark.parametrize(
    ("age", "is_in"), [("17", False), ("18", True), ("120", True), ("121", False)]
)
def test_both_ends_of_an_accepted_range_are_accepted(age, is_in):
    poll, state = asking(AGE | {"accept": [18, 120]})
    outcome = step(poll, state, Typed(age), 100).state.outcome
    assert outcome is (Outcome.IN_PROGRESS if is_in else Outcome.SCREENED_OUT)


@pytest.mark.parametrize("stage", [Stage.OWN_QUESTION, Stage.BUDGET])
@pytest.mark.parametrize(
    "delivery",
    [
        {"queued_at": 90, "shown_at": None},
        {"shown_at": 99.5, "shown_in": 11},
        {"shown_at": None, "shown_in": 13},  # as after a restart
    ],
)
def test_a_text_from_before_its_question_or_just_after_is_no_answer(stage, delivery):
    poll, state = asking(AGE, stage=stage, **delivery)
    result = step(poll, state, Typed("34", message=12), 100)
    assert (result.state, result.notice) == (state, Notice.BEFORE_ITS_QUESTION)


def test_the_request_for_the_ideal_is_guarded_after_an_own_question():
    poll, state = asking(AGE)
    assert clocks.starts_clock(state, Typed("34"), step(poll, state, Typed("34"), 100).state)


def test_joining_has_a_window_of_its_own():
    poll, state = asking(WORDS, AGE, min_seconds=5)
    state = replace(step(poll, state, Typed("a nurse"), 100).state, shown_at=100.1)
    assert step(poll, state, Typed("and a mother"), 100.5).state.own_answers == {
        "job": "a nurse\n\nand a mother"
    }
    late = step(poll, state, Typed("34"), 103)
    assert (late.state.own_answers, late.notice) == ({"job": "a nurse"}, Notice.BEFORE_ITS_QUESTION)


@pytest.mark.parametrize("when", ["before", "after"])
def test_the_last_questions_answer_may_come_in_parts_too(when):
    poll, state = asking(WORDS | {"when": when}, ideal=(40, 30, 30) if when == "after" else None)
    state = replace(step(poll, state, Typed("one"), 100).state, shown_at=100.1)
    for now, text in ((100.2, "two"), (100.3, "three")):
        state = step(poll, state, Typed(text), now).state
    assert (state.own_answers, state.known) == ({"job": "one\n\ntwo\n\nthree"}, ())


@pytest.mark.parametrize(
    ("text", "answers", "draft"),
    [("4", {"hard": 4}, None), ("probably 4", {}, 4), ("9", {}, None), ("3.5", {}, None)],
)
def test_a_scales_point_may_be_typed(text, answers, draft):
    poll, state = asking({"name": "hard", "kind": "scale", "text": "Hard?", "when": "before"})
    state = step(poll, state, Typed(text), 100).state
    assert (state.own_answers, state.own_draft) == (answers, draft)
