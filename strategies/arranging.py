"""From a strategy's questions to what a participant sees: letters and alertness checks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Literal, get_args

import numpy as np
from numpy.random import Generator

from strategies.budgets import STEP, Budget, Budgets, as_budgets
from strategies.extras import IDEAL, extra_questions
from strategies.grids import Grid, funded_grid
from strategies.questions import (
    ALERTNESS,
    EXTRAS,
    INFORMATION,
    OWN_PAIR,
    TEST,
    Answer,
    Option,
    Question,
    ranked_roles,
)
from strategies.strategy import ALERTNESS_CHECKS, Strategy

_SHUFFLES = 60  # about half of all shuffles will do at worst, so this many never run out

LONG_LINE = 12  # so many random letters are all alike once in 2,048 times

Distractor = Literal["far", "near"]  # how far from the ideal a check's other options lie

_MIN_MOVE = 10
_NEAR_FROM, _NEAR_TO = 20, 30  # points from the ideal, in l1
_SAMPLED_BUDGETS = 256  # enough for two rankings, even without those next to the ideal


def draw(
    strategy: Strategy,
    ideal: Budget,
    seed: int,
    *,
    distractor: Distractor = "far",
    probes: int = 0,
    repeats: int = 0,
) -> tuple[Question, ...]:
    """Everything that a participant with this ideal is asked, in order; or raise Unsuitable.

    So many `probes` and then `repeats` follow the strategy's own questions, and change none.
    For a strategy that adapts, it is the start that needs no answer, and `next_question` goes on.
    """
    rng = np.random.default_rng(seed)
    checks, shown = lay_out(ideal, strategy.questions(ideal, rng), rng, distractor)
    own = _with_checks(checks, shown, strategy.question_count(len(ideal)))
    if len(own) < strategy.total_questions(len(ideal)):
        return own
    return (*own, *extra_questions(ideal, own, seed, probes, repeats))


def arrange(
    ideal: Budget, questions: Sequence[Question], rng: Generator, *, distractor: Distractor = "far"
) -> tuple[Question, ...]:
    """Give these questions as shown: options shuffled, and a check first and in the middle."""
    return _with_checks(*lay_out(ideal, questions, rng, distractor), len(questions))


def lay_out(
    ideal: Budget, questions: Sequence[Question], rng: Generator, distractor: Distractor
) -> tuple[list[Question], list[Question]]:
    """The alertness checks, and the questions with their options shuffled."""
    if distractor not in get_args(Distractor):
        raise ValueError(f"distractor is far or near, but got {distractor!r}.")
    if not questions:
        return [], []
    shown = _fairly_shuffled((), questions, rng)
    like = next(question for question in shown if question.kind == TEST)
    return _alertness_checks(ideal, like, distractor, rng), shown


def arrange_next(
    earlier: Sequence[Question], question: Question, rng: Generator, *, is_last: bool
) -> Question:
    """Shuffle one more question. Only the last can complete a straight line."""
    return _fairly_shuffled(earlier, [question], rng)[0] if is_last else _shuffled(question, rng)


def middle_check(count: int) -> int:
    """The second alertness check's place among all that is shown, with so many other questions."""
    return count // 2 + 1


def _with_checks(checks: list[Question], shown: list[Question], count: int) -> tuple[Question, ...]:
    """`shown` are the first of `count` questions, and may end before the middle."""
    ordered = [*checks[:1], *shown]
    if len(ordered) >= (middle := middle_check(count)):
        ordered.insert(middle, checks[1])
    return tuple(ordered)


def straight_lined(questions: Sequence[Question], answers: Sequence[Answer]) -> bool:
    """Whether every test question, of two or more, was answered with the same (first) letter."""
    tests = [index for index, question in enumerate(questions) if question.kind == TEST]
    if len(tests) < 2 or len(answers) <= tests[-1]:
        return False
    if len(tests) < LONG_LINE and questions[tests[0]].tags.keys() & {INFORMATION, OWN_PAIR}:
        # No shuffle can keep a few adaptive or own pairs from lining up by luck. So the checks must
        # be in the line too, as they never are for someone who passes both.
        asked = zip(questions, answers, strict=False)
        return len({answer[0] for question, answer in asked if question.kind not in EXTRAS}) == 1
    return len({answers[index][0] for index in tests}) == 1


def _fairly_shuffled(
    earlier: Sequence[Question], questions: Sequence[Question], rng: Generator
) -> list[Question]:
    for _ in range(_SHUFFLES):
        shown = [_shuffled(question, rng) for question in questions]
        tests = [question for question in (*earlier, *shown) if question.kind == TEST]
        if not _consistency_could_straight_line(tests):
            break
    return shown


def _shuffled(question: Question, rng: Generator) -> Question:
    order = rng.permutation(len(question.options))
    return replace(question, options=tuple(question.options[index] for index in order))


def _consistency_could_straight_line(tests: Sequence[Question]) -> bool:
    """Whether a consistent person could tap one letter throughout, and so be flagged unfairly.

    Consistent means keeping to one role, overall or for each value of a tag.
    All letters are treated alike, so each role stays equally likely on each letter.
    """
    tags = {tag for question in tests for tag in question.tags}
    letters = range(min(len(question.options) for question in tests))
    return any(
        all(_one_role_at(letter, group) for group in groups)
        for groups in (_alike(tests, tag) for tag in (None, *tags))
        for letter in letters
    )


def _alike(tests: Sequence[Question], tag: str | None) -> list[list[Question]]:
    """The questions grouped by their roles and by their value of `tag`."""
    groups = defaultdict(list)
    for question in tests:
        roles = frozenset(option.role for option in question.options)
        groups[roles, question.tags.get(tag) if tag else None].append(question)
    return list(groups.values())


def _one_role_at(letter: int, group: Sequence[Question]) -> bool:
    # Consistency takes at least two questions.
    return len(group) > 1 and len({question.options[letter].role for question in group}) == 1


def _alertness_checks(
    ideal: Budget, like: Question, distractor: Distractor, rng: Generator
) -> list[Question]:
    """Checks with as many options and years as `like`, the ideal on a different letter in each."""
    count, years = len(like.options), len(like.options[0].years)
    pools = _pools(ideal, distractor, rng)
    others = (option for pool in pools for option in _other_options(ideal, pool, years, rng))
    checks = []
    for letter in rng.choice(count, ALERTNESS_CHECKS, replace=False):
        options = list(islice(others, count - 1))
        options.insert(letter, Option(IDEAL, (ideal,) * years))
        checks.append(Question(ALERTNESS, tuple(options)))
    return checks


def fails_check(question: Question, answer: Answer) -> bool:
    """Whether the question is an alertness check and the answer did not put the ideal first."""
    return question.kind == ALERTNESS and ranked_roles(question, answer)[0] != IDEAL


def _pools(ideal: Budget, distractor: Distractor, rng: Generator) -> Iterator[Budgets]:
    """Budgets in random order. Far ones follow the near ones, which a long ranking may use up."""
    if distractor == "far":
        yield funded_grid(ideal).sample(rng, _SAMPLED_BUDGETS)
        return
    reach = _NEAR_TO // 2  # what one issue gains, others lose
    floors = [max(share - reach, min(share, STEP)) for share in ideal]
    # Among eight issues, only one in twenty of these budgets is near enough.
    around = Grid(floors, [share + reach for share in ideal]).sample(rng, 20 * _SAMPLED_BUDGETS)
    distances = np.abs(around - ideal).sum(axis=1)
    yield around[(distances >= _NEAR_FROM) & (distances <= _NEAR_TO)]
    anywhere = funded_grid(ideal).sample(rng, _SAMPLED_BUDGETS)
    yield anywhere[np.abs(anywhere - ideal).sum(axis=1) > _NEAR_TO]


def _other_options(ideal: Budget, pool: Budgets, years: int, rng: Generator) -> Iterator[Option]:
    distinct = pool[np.abs(pool - ideal).max(axis=1) >= _MIN_MOVE]
    for index, row in enumerate(distinct):
        budget = tuple(row.tolist())
        if years == 1:
            yield Option("other", (budget,))
            continue
        # Two years must not cancel out: whoever averages them would fail in good faith.
        off_average = np.abs(distinct + budget - 2 * np.array(ideal)).max(axis=1) >= 2 * _MIN_MOVE
        off_average[index] = False
        partners = distinct[rng.permutation(np.flatnonzero(off_average))[: years - 1]]
        if len(partners) == years - 1:
            yield Option("other", (budget, *as_budgets(partners)))
