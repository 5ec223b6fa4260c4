"""Whether a rule of thumb or unequal weights describe people, by the evidence alone."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Self

from bot.reports.data.fits import Evidence, Names
from bot.reports.data.shares import CLEAR, KindShares, estimate_shares
from bot.reports.stats.inference import exceeds
from strategies.fitting import RIVALS

# Slips and lucky ties give a wrong verdict of one kind to fewer people than this.
BY_LUCK = 0.05


@dataclass(frozen=True)
class Rivalry:
    """Which candidates describe people."""

    verdicts: Sequence[Names]  # of each person
    inseparable: Counter[tuple[str, str]]  # the people whose questions cannot tell two apart
    estimate: Callable[[], KindShares | None] = field(default=lambda: None, compare=False)

    @classmethod
    def of(cls, evidence: Evidence, models: Sequence[str]) -> Self:
        """From people's evidence. `models` are the poll's own."""
        inseparable = Counter({(x.name, x.other): x.inseparable for x in evidence.overlaps})
        verdicts = tuple(person.verdict for person in evidence.weighed)
        return cls(verdicts, inseparable, partial(estimate_shares, evidence.weighed, models))

    @cached_property
    def shares(self) -> KindShares | None:
        """The population's shares, estimated on first use: most findings need none."""
        return self.estimate()

    def lookalikes(self, model: str) -> list[str]:
        """The rivals that half the people's questions, or more, cannot tell from a model."""
        half = max(1, len(self.verdicts) / 2)
        return [x for x in RIVALS if x != model and self.inseparable[model, x] >= half]

    def better(self) -> tuple[list[str], int]:
        """The rivals that beat every utility model for more people than luck explains."""
        alone = [names for names in self.verdicts if set(names) <= set(RIVALS)]
        return _common(alone, self.is_beyond_luck)

    def as_good(self) -> tuple[list[str], int]:
        """The rivals that are in most verdicts."""
        half = sum(map(bool, self.verdicts)) / 2
        return _common(self.verdicts, lambda people: people > half and self.is_beyond_luck(people))

    @property
    def describes_most(self) -> bool:
        """Whether most people have a verdict."""
        return 2 * sum(map(bool, self.verdicts)) > len(self.verdicts)

    @property
    def shows_weights(self) -> bool:
        """Whether the population's share with unequal weights is clearly above nothing."""
        return bool(self.shares and self.shares.weights and self.shares.weights.low > CLEAR)

    def is_beyond_luck(self, people: int) -> bool:
        """Whether slips and lucky ties would hardly give so many people one wrong verdict."""
        return exceeds(people, len(self.verdicts), BY_LUCK)


def _common(verdicts: Sequence[Names], are_many: Callable[[int], bool]) -> tuple[list[str], int]:
    """The rivals that many verdicts name, commonest first, and how many name any of those."""
    counts = Counter(name for names in verdicts for name in names if name in RIVALS)
    rivals = [name for name, people in counts.most_common() if are_many(people)]
    return rivals, _naming(rivals, verdicts)


def _naming(candidates: Collection[str], verdicts: Sequence[Names]) -> int:
    return sum(any(name in candidates for name in names) for names in verdicts)
