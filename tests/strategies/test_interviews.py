"""Asking one question at a time, with a plug-in that adapts."""

from dataclasses import replace

import pytest

from strategies import (
    Strategy,
    create,
    draw,
    interview,
    next_question,
    pair,
    straight_lined,
    try_out,
)
from strategies.fitting import Answered, fit_poll
from tests.support.strategies import every_strategy, preferring

IDEAL = (40, 30, 30)


class Staircase(Strategy):
    """The cut grows by 1 after it was rejected, and by 3 after it was chosen."""

    name, summary = "staircase", "How large a cut is still preferred?"
    count: int = 4
    opening: int = 1

    def refusal(self, ideal):
        return None if ideal == IDEAL else "another_ideal"

    def question_count(self, issues):
        return self.count

    def opening_count(self, issues):
        return self.opening

    def build(self, ideal, rng):
        return [self.step(size + 1) for size in range(self.opening)]

    def choose_next(self, ideal, choices, rng):
        return self.step(choices[-1].tags["size"] + (3 if choices[-1].role == "cut" else 1))

    def step(self, size):
        return pair({"cut": (40 - size, 30 + size, 30), "rise": (45, 30, 25)}, size=size)

    def score_names(self, issues):
        return ("last",)

    def tally(self, ideal, choices):
        return {"last": choices[-1].tags["size"]}


def always(role):
    return lambda question: preferring(question, "ideal", role)


@pytest.mark.parametrize(("role", "sizes"), [("cut", [1, 4, 7, 10]), ("rise", [1, 2, 3, 4])])
def test_each_question_follows_from_the_answers(role, sizes):
    questions, answers = interview(Staircase(), IDEAL, 0, always(role))
    assert [q.tags["size"] for q in questions if q.kind == "test"] == sizes
    assert Staircase().score(IDEAL, questions, answers) == {"last": sizes[-1]}


@pytest.mark.parametrize(("count", "opening"), [(1, 1), (2, 1), (3, 1), (5, 1), (6, 2), (6, 4)])
def test_checks_stand_first_and_in_the_middle_however_much_is_known_at_the_start(count, opening):
    strategy = Staircase(count=count, opening=opening)
    questions, answers = interview(strategy, IDEAL, 3, always("cut"), distractor="near")
    checks = {place: q for place, q in enumerate(questions) if q.kind == "alertness"}
    assert (len(questions), list(checks)) == (count + 2, [0, count // 2 + 1])
    assert len({answers[place] for place in checks}) == 2
    for option in (o for q in checks.values() for o in q.options if o.role != "ideal"):
        assert 20 <= sum(abs(q - p) for q, p in zip(option.years[0], IDEAL, strict=True)) <= 30
    start = draw(strategy, IDEAL, 3, distractor="near")
    assert start == questions[: len(start)]
    assert sum(question.kind == "test" for question in start) == opening


@pytest.mark.parametrize(
    "strategy", [create("adaptive"), create("triangle"), Staircase(opening=2)], ids=lambda s: s.name
)
def test_an_interview_can_be_taken_up_again_at_any_question(strategy):
    questions, answers = interview(strategy, IDEAL, 5, lambda question: (1, 0))
    for place, expected in reversed(list(enumerate([*questions, None]))):
        assert next_question(strategy, IDEAL, 5, questions[:place], answers[:place]) == expected


def test_a_strategy_that_does_not_adapt_asks_what_it_draws():
    assert [each.name for each in every_strategy() if each.adapts] == ["adaptive"]
    for strategy in (create("issue_weights"), create("ideal_only")):
        questions, _ = interview(strategy, IDEAL, 2, lambda question: [2, 0, 1])
        assert questions == draw(strategy, IDEAL, 2)


def test_keeping_to_one_role_is_never_a_straight_line_and_favours_no_letter():
    runs = [interview(Staircase(count=3), IDEAL, seed, always("cut")) for seed in range(120)]
    assert not any(straight_lined(*run) for run in runs)
    for place in (1, 3, 4):
        assert 40 < sum(answers[place][0] for _, answers in runs) < 80


@pytest.mark.parametrize(
    ("question", "fault"),
    [
        (Staircase().step(1), "repeats"),
        (Staircase().step(0), "question 2 offers the ideal"),
        (replace(Staircase().step(2), kind="alertness"), "has the kind"),
    ],
)
def test_a_faulty_next_question_never_reaches_a_participant(monkeypatch, question, fault):
    monkeypatch.setattr(Staircase, "choose_next", lambda *arguments: question)
    with pytest.raises(RuntimeError, match=fault):
        interview(Staircase(), IDEAL, 0, always("cut"))
    with pytest.raises(ValueError, match=f"staircase.*{fault}"):
        try_out(Staircase(), 3)


def test_the_next_question_needs_every_earlier_answer():
    with pytest.raises(ValueError, match="Answer all 2 questions"):
        next_question(Staircase(), IDEAL, 0, draw(Staircase(), IDEAL, 0), [(0, 1)])


def test_a_plugins_random_tappers_get_their_own_questions(monkeypatch):
    monkeypatch.setattr("strategies.fitting.tappers._MAX_TAPPERS", 60)
    strategy = Staircase(count=2, opening=1)
    monkeypatch.setattr(Staircase, "choose_next", tie_unless_cut)
    person = Answered(IDEAL, *interview(strategy, IDEAL, 0, always("cut")))
    assert fit_poll([person]).candidate("l1").chance == 1
    assert fit_poll([person], strategy=strategy).candidate("l1").chance == pytest.approx(
        0.75, abs=0.2
    )


def tie_unless_cut(strategy, ideal, choices, rng):
    return strategy.step(9 if choices[-1].role == "cut" else 5)
