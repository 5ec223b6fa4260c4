"""A poll's design and its rules of exclusion, in a journal's words and in Markdown.

Everything here follows from the poll alone, so it can be written before anyone has answered.
Each text is one or more whole sentences that can stand without the others.
"""

import re
from collections.abc import Iterator

from bot.polls.parts.own_kinds import AnswerForm
from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.poll import Poll
from bot.reports.document import count_text, in_line, join_words
from strategies import AGGREGATION_RULES, Strategy
from strategies.arranging import LONG_LINE
from strategies.builtin.adaptive import Adaptive
from strategies.builtin.own_pairs import OwnPairs
from strategies.formulas import Formula
from strategies.results import model_title
from strategies.trials import trial_ideals

UNSUITABLE = {  # by a filter's code, how "The ideal ..." goes on
    "one_funded_issue": "gives everything to one issue",
    "unfunded_issue": "gives nothing to some issue",
    "share_below_10": "gives some issue less than 10%",
    "ideal_is_extreme": "is one of the poll's extreme budgets",
    "no_equal_shares": "has no two equal shares that are large enough",
    "impossible_shift": "has too small a share for one of the shifts",
    "options_coincide": "makes the two options of a pair the same",
}

_MARKDOWN = re.compile(r"[\\`*_\[\]<>&#|~$]")
_FAILED_CHECKS = {0: "either alertness check", 1: "both alertness checks"}  # by failures allowed


def plain(text: str) -> str:
    """A researcher's text on one line, with nothing that Markdown would act on."""
    return in_line(_MARKDOWN.sub(r"\\\g<0>", " ".join(text.split())))


def design(poll: Poll, strategy: Strategy | None) -> Iterator[str]:
    """What participants are asked. `strategy` is the poll's, or None if its package is gone."""
    issues = join_words([plain(name) for name in poll.issue_names("en")], "and")
    grid = "" if poll.is_exact else ", in multiples of 5"
    yield "The questionnaire was a Telegram chat with the bot budgetpoll."
    yield f'The scenario was "{plain(poll.title("en"))}", with {poll.size} issues ({issues}).'
    yield f"Each participant stated an ideal budget: a division of 100% among the issues{grid}."
    if poll.shuffle_issues:
        yield "Each participant saw the issues in a random order, the same on every screen."
    if poll.chosen_rule:
        rule = AGGREGATION_RULES[poll.chosen_rule].title
        yield f"The ideals were combined by a rule that was chosen beforehand ({rule})."
    if _has_questions(poll, strategy):
        yield from _questions(poll, strategy)
    for formula in poll.formulas.values():
        yield f"{defined(formula)} It was fixed before anyone had answered."
    if poll.own_questions:
        own = count_text(len(poll.own_questions), "further question", "further questions")
        yield f"The researchers added {own}."


def defined(formula: Formula) -> str:
    """The sentence that states a typed formula."""
    return (
        f"The utility model {model_title(formula)} was `{formula.text}`, where p is the ideal and "
        "q the budget, in percent, and cut and gain are the points lost and won in each issue."
    )


def exclusion_rules(poll: Poll, strategy: Strategy | None) -> Iterator[str]:
    """Who is screened out, and who is left out of the analysis."""
    for question in poll.own_questions:
        if question.accept:
            yield f"Participants were screened out unless {_accepted(question)}."
    grounds = ["withdrew", "did not finish"]
    if _has_questions(poll, strategy):
        yield (
            "Participants were screened out if the questions could not be built from their ideal, "
            f"as when it {join_words(_unsuitable_ideals(poll, strategy), 'or')}."
        )
        if failed := _FAILED_CHECKS.get(poll.alertness.max_failures):
            grounds.append(f"failed {failed}")
        is_short = isinstance(strategy, Adaptive | OwnPairs) and (
            strategy.question_count(poll.size) < LONG_LINE
        )
        which = "check and test question" if is_short else "test question"
        grounds.append(f"chose the same letter in every {which}")
    yield f"The analysis left out those who {join_words(grounds, 'or')}."


def _has_questions(poll: Poll, strategy: Strategy | None) -> bool:
    return strategy is None or strategy.question_count(poll.size) > 0


def _questions(poll: Poll, strategy: Strategy | None) -> Iterator[str]:
    count = f"{strategy.question_count(poll.size)} " if strategy else ""
    results = strategy.results(poll.size) if strategy else None
    asked = results.procedure if results else ""
    built = "" if isinstance(strategy, OwnPairs) else " built from their ideal"
    yield f"Participants answered {count}questions{built}. {asked}".strip()
    yield "Options were lettered in random order, and a choice was forced."
    if poll.introduction:
        yield "A practice question came first."
    other = "nearby" if poll.alertness.distractor == "near" else "distant"
    yield f"Two added alertness checks offered the ideal itself against {other} budgets."
    if seconds := poll.alertness.min_seconds:
        yield f"No answer was taken in the first {seconds:g} s of a question."
    if poll.probes:
        probes = count_text(poll.probes, "further pair", "further pairs")
        yield f"To check the stated ideal, {probes} set it against a budget with 5 points moved."
    if poll.repeats:
        pairs = count_text(poll.repeats, "pair was", "pairs were")
        yield f"At the end, {pairs} asked again with the options swapped."


def _accepted(question: OwnQuestion) -> str:
    values = [plain(str(value)) for value in question.accept or ()]
    answers = join_words(values, "or" if question.form is AnswerForm.OPTION else "to")
    return f"their answer about {plain(question.name.replace('_', ' '))} was {answers}"


def _unsuitable_ideals(poll: Poll, strategy: Strategy | None) -> list[str]:
    """What the strategy's filter refuses among trial ideals."""
    refused = set(map(strategy.refusal, trial_ideals(poll.size))) if strategy else set()
    refused.add("one_funded_issue")  # by every strategy that asks questions
    return [words for code, words in UNSUITABLE.items() if code in refused]
