"""One participant's answers against every candidate."""

import operator
from collections.abc import Iterator, Sequence

from strategies.budgets import Budget
from strategies.fitting.comparisons import Comparisons, Order
from strategies.fitting.evidence import evidence, family_evidence, verdict
from strategies.fitting.question_set import QuestionSet, Ranking
from strategies.fitting.results import Answered, CandidateFit, Fit
from strategies.fitting.weights import best_solutions
from strategies.questions import TEST, Question, choices_made
from strategies.rules import check_ideal


def can_fit(questions: Sequence[Question]) -> bool:
    """Whether there are test questions, and all their options are of one year."""
    tests = (question for question in questions if question.kind == TEST)
    return {len(option.years) for test in tests for option in test.options} == {1}


def read(answered: Answered) -> tuple[Budget, list[Ranking]]:
    """The ideal, and the budgets of each test question from the best."""
    shares, questions, answers = answered
    ideal = tuple(map(operator.index, shares))
    check_ideal(ideal)
    if not can_fit(questions):
        raise ValueError("Fitting needs test questions with one-year options. Ask can_fit first.")
    choices_made(questions, answers)  # refuses missing and malformed answers
    rankings = [
        tuple(question.options[index].years[0] for index in answer)
        for question, answer in zip(questions, answers, strict=True)
        if question.kind == TEST
    ]
    if any(len(budget) != len(ideal) for ranking in rankings for budget in ranking):
        raise ValueError(f"Every option needs {len(ideal)} shares, like the ideal {ideal}.")
    return ideal, rankings


def fit_orders(questions: QuestionSet, orders: Sequence[Order]) -> Fit:
    comparisons = Comparisons(orders)
    candidates = (*_models(questions, comparisons), *_families(questions, comparisons))
    return Fit(
        answers=len(orders),
        candidates=candidates,
        verdict=verdict({candidate.name: candidate.evidence for candidate in candidates}),
        indistinguishable=questions.indistinguishable,
    )


def _models(questions: QuestionSet, comparisons: Comparisons) -> Iterator[CandidateFit]:
    signs = questions.model_signs(comparisons)
    columns = comparisons.explained(signs), questions.model_chances
    values = zip(questions.models, *columns, evidence(comparisons.lifts(signs)), strict=True)
    for name, explained, chance, support in values:
        yield CandidateFit(name=name, explained=int(explained), chance=chance, evidence=support)


def _families(questions: QuestionSet, comparisons: Comparisons) -> Iterator[CandidateFit]:
    gaps = questions.gaps(comparisons)
    for family, (explained, r, weights) in best_solutions(gaps, comparisons).items():
        yield CandidateFit(
            name=family,
            explained=explained,
            chance=None,
            evidence=family_evidence(family, gaps[family], comparisons),
            r=r,
            loss_weights=weights[: len(weights) // 2],
            gain_weights=weights[len(weights) // 2 :],
        )
