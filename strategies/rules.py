"""The rules that every ideal and every set of questions obey, a plug-in's included."""

from collections.abc import Iterator, Sequence

from strategies.budgets import STEP, Budget, is_budget
from strategies.questions import SCREENING, TEST, Question, content


def check_ideal(ideal: Budget) -> None:
    if not is_budget(ideal) or any(share % STEP for share in ideal):
        raise ValueError(f"An ideal is multiples of {STEP} that sum to 100, but got {ideal}.")


def broken_rules(ideal: Budget, questions: Sequence[Question], count: int) -> Iterator[str]:
    if len(questions) != count:
        yield f"there are {len(questions)} questions, but question_count says {count}"
    if not any(question.kind == TEST for question in questions):
        yield "there is no test question"
    if len({content(question.options) for question in questions}) < len(questions):
        yield "a question repeats"
    for number, question in enumerate(questions, start=1):
        yield from (f"question {number} {fault}" for fault in _faults(ideal, question))


def _faults(ideal: Budget, question: Question) -> Iterator[str]:
    options = question.options
    budgets = [budget for option in options for budget in option.years]
    if question.kind not in (TEST, SCREENING):
        yield f"has the kind {question.kind!r}, not {TEST!r} or {SCREENING!r}"
    if len(options) < 2 or len(content(options)) < len(options):
        yield "needs two or more options that all differ"
    if {len(option.years) for option in options} not in ({1}, {2}):
        yield "needs one year in every option, or two in every option"
    if not all(len(budget) == len(ideal) and is_budget(budget) for budget in budgets):
        yield f"shows a budget that is not {len(ideal)} shares of 0 to 100 that sum to 100"
    if any(set(option.years) == {ideal} for option in options):
        yield "offers the ideal itself"
