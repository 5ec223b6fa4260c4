"""The researcher's own pairs: fixed budgets, or shifts from each person's ideal."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from numpy.random import Generator
from pydantic import Field, model_validator

from strategies.budgets import TOTAL, Budget, is_budget
from strategies.questions import OWN_PAIR, Choice, Question, pair
from strategies.results import Results, Share
from strategies.strategy import MAX_PAIRS, Scores, Strategy
from strategies.trials import trial_ideals

Pair = tuple[str, str]

_FIRST, _SECOND = "first", "second"
_WHOLE_PERCENT = re.compile(r"[+-]?[0-9]{1,3}")


class OwnPairs(Strategy):
    name = "own_pairs"
    summary = "Which budget do people prefer in each of the given pairs?"

    pairs: tuple[Pair, ...] = Field(
        description="The pairs; an option is a budget, or with signs a shift from the ideal",
        examples=[[["50 30 20", "20 30 50"], ["+10 -5 -5", "-10 +5 +5"]]],
    )

    @model_validator(mode="before")
    @classmethod
    def _read_pairs(cls, given: dict[str, Any]) -> dict[str, Any]:
        """In one line, commas part the options and semicolons the pairs."""
        if (rows := given.get("pairs")) is None:
            return given
        if isinstance(rows, str):
            rows = [row.split(",") for row in rows.split(";") if row.strip()]
        if not isinstance(rows, list | tuple) or not 1 <= len(rows) <= MAX_PAIRS:
            raise ValueError(f'give 1 to {MAX_PAIRS} pairs, like [["50 30 20", "20 30 50"]]')
        pairs: list[Pair] = []
        for number, row in enumerate(rows, 1):
            try:
                pairs.append(read_pair(row, pairs))
            except ValueError as error:
                raise ValueError(f"in pair {number}, {error}") from None
        return given | {"pairs": pairs}

    def check_size(self, issues: int) -> None:
        """Also refuse pairs that would turn nearly everyone away."""
        if (size := len(_numbers(self.pairs[0][0]))) != issues:
            raise ValueError(
                f"Each option has {size} shares, but the poll has {issues} issues. "
                "Give a share for each issue, or change the number of issues."
            )
        if not any(map(self.admits, trial_ideals(issues))):
            raise ValueError(
                "No ideal that was tried allows all of these shifts. Make them smaller."
            )

    def refusal(self, ideal: Budget) -> str | None:
        return next(filter(None, (refusal_by(two, ideal) for two in self.pairs)), None)

    def question_count(self, issues: int) -> int:
        return len(self.pairs)

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        for index in rng.permutation(len(self.pairs)).tolist():
            first, second = (_budget(option, ideal) for option in self.pairs[index])
            yield pair({_FIRST: first, _SECOND: second}, **{OWN_PAIR: index + 1})

    def score_names(self, issues: int) -> tuple[str, ...]:
        return tuple(f"{OWN_PAIR}_{number}" for number in range(1, len(self.pairs) + 1))

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        return {f"{OWN_PAIR}_{x.tags[OWN_PAIR]}": int(x.role == _FIRST) for x in choices}

    def results(self, issues: int) -> Results:
        shares = tuple(
            Share(f"Pair {number}: {first} over {second}", f"{OWN_PAIR}_{number}", equals=1)
            for number, (first, second) in enumerate(self.pairs, 1)
        )
        meanings = {x.score: f"1 if the first option was chosen, else 0. {x.label}" for x in shares}
        listed = "; ".join(f"{first} or {second}" for first, second in self.pairs)
        return Results(
            "{} chose the first option of pair 1",
            shares,
            chance={share.score: {0: 0.5, 1: 0.5} for share in shares},
            meanings=meanings | {f"tag_{OWN_PAIR}": "The pair's number in the poll's list"},
            question="which option people prefer in each pair",
            procedure=(
                "The researchers gave the pairs, which came in random order. An option was a fixed "
                f"budget or, where it has signs, a shift from the ideal: {listed}."
            ),
        )

    def _faults(self, ideal: Budget, questions: Sequence[Question]) -> Iterator[str]:
        """Here an option may be the ideal, and a shift may make one pair the same as another."""
        return iter(())


def read_pair(options: object, earlier: Sequence[Pair]) -> Pair:
    """Two options in their one spelling, to follow the `earlier` pairs. Raises ValueError."""
    if not isinstance(options, list | tuple) or len(options) != 2:
        raise ValueError('write two options, like ["50 30 20", "20 30 50"].')
    first, second = map(_read_option, options)
    size = len(_numbers(earlier[0][0] if earlier else first))
    if len(_numbers(first)) != size or len(_numbers(second)) != size:
        raise ValueError(f"each option needs {size} shares, like the very first.")
    if first == second:
        raise ValueError("the two options are the same. Change one.")
    if (first, second) in earlier or (second, first) in earlier:
        raise ValueError("an earlier pair has the same options. To ask again, use repeats.")
    return first, second


def refusal_by(options: Pair, ideal: Budget) -> str | None:
    """The reason code if this pair cannot be asked of someone with this ideal."""
    first, second = (_budget(option, ideal) for option in options)
    if not (is_budget(first) and is_budget(second)):
        return "impossible_shift"
    return "options_coincide" if first == second else None


def _read_option(option: object) -> str:
    text = " ".join(map(str, option)) if isinstance(option, list | tuple) else str(option)
    words = re.sub("[,%]", " ", re.sub("[−–]", "-", text)).split()
    if not words or not all(map(_WHOLE_PERCENT.fullmatch, words)):
        raise ValueError(f'"{text[:40]}" is not whole percents, like 50 30 20 or +10 -5 -5.')
    numbers = list(map(int, words))
    # A spreadsheet drops plus signs, so a minus is enough to mark a shift.
    is_shift = not any(numbers) or any(word[0] in "+-" for word in words)
    if sum(numbers) != (total := 0 if is_shift else TOTAL):
        kind = "a shift" if is_shift else "a budget"
        raise ValueError(
            f"{' '.join(words)[:40]} sums to {sum(numbers)}, but {kind} sums to {total}."
        )
    return " ".join(f"{number:+}" if is_shift and number else str(number) for number in numbers)


def _budget(option: str, ideal: Budget) -> Budget:
    numbers = _numbers(option)
    return numbers if sum(numbers) else tuple(map(sum, zip(ideal, numbers, strict=True)))


@cache
def _numbers(option: str) -> tuple[int, ...]:
    return tuple(map(int, option.split()))
