"""One issue's loss spread over the others as gains, against the exact opposite."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from numpy.random import Generator

from strategies.budgets import Budget, concentrated, moved, scaled
from strategies.filters import too_little_to_lose
from strategies.questions import Choice, Question, pair
from strategies.scoring import commonest_share, grouped, share
from strategies.strategy import MAX_ISSUES, Scores, Strategy

_LEVELS = 4
_LOSS = "concentrated_loss"


class SignWeights(Strategy):
    name = "sign_weights"
    summary = "Is one large cut preferred to several small ones?"
    aliases = ("asymmetric_loss_distribution",)
    sizes = range(3, MAX_ISSUES + 1)  # with two issues no change is spread

    def refusal(self, ideal: Budget) -> str | None:
        return too_little_to_lose(ideal)

    def question_count(self, issues: int) -> int:
        return _LEVELS * issues

    def build(self, ideal: Budget, rng: Generator) -> Iterator[Question]:
        unit = max(1, min(ideal) // 10) * (len(ideal) - 1)
        planned = [unit * level for level in range(1, _LEVELS + 1)]
        for issue, available in enumerate(ideal):
            for amount in _affordable(planned, available):
                gain = concentrated(amount, issue, len(ideal))
                budgets = {
                    _LOSS: moved(ideal, scaled(gain, -1)),
                    "concentrated_gain": moved(ideal, gain),
                }
                yield pair(budgets, issue=issue + 1, amount=amount, fallback=amount not in planned)

    def score_names(self, issues: int) -> tuple[str, ...]:
        return (f"share_{_LOSS}", "consistency", "monotone", "matrix")

    def tally(self, ideal: Budget, choices: Sequence[Choice]) -> Scores:
        by_amount = sorted(choices, key=lambda choice: choice.tags["amount"])
        rows = grouped(by_amount, "issue").values()
        return {
            f"share_{_LOSS}": share(choices, _LOSS),
            "consistency": commonest_share(choices),
            "monotone": all(sum(a.role != b.role for a, b in pairwise(row)) <= 1 for row in rows),
            "matrix": [[choice.role for choice in row] for row in rows],
        }


def _affordable(planned: Sequence[int], available: int) -> list[int]:
    """The planned losses, with the largest unused ones in place of those that are too large."""
    kept = [amount for amount in planned if amount <= available]
    unused = [amount for amount in range(available, 0, -1) if amount not in kept]
    return sorted((kept + unused)[: len(planned)])
