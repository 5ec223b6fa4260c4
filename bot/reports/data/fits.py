"""The fits of everyone who counts in a poll, cut down so that tens of thousands fit in memory."""

import pickle
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from bot.reports.data.records import Record
from strategies import Strategy
from strategies.fitting import Answered, CandidateFit, Fit
from strategies.fitting.fits import each_fit, weigh
from strategies.fitting.people import People
from strategies.fitting.tappers import Tappers

Names = tuple[str, ...]
_Progress = Callable[[int, int], object]  # what is done, and of how much


@dataclass(frozen=True, slots=True)
class PersonFit:
    """What the page needs of one person's fit, and their row of fits.csv in little room."""

    answers: int
    explained: tuple[int, ...]  # by each candidate
    packed: bytes

    @property
    def row(self) -> dict[str, Any]:
        """By column. A chance that is simulated for the whole poll is left out."""
        row: dict[str, Any] = pickle.loads(zlib.decompress(self.packed))
        return row


@dataclass(frozen=True)
class Fits:
    """A poll's fits, in the order of its people."""

    people: list[PersonFit]
    chances: dict[str, float]  # by candidate: a random tapper's mean count
    simulated: dict[str, float]  # those among them that come from simulated tappers


class Evidence:
    """Some people weighed against every candidate: the quick half of their fits."""

    def __init__(
        self, records: Sequence[Record], models: Sequence[str], progress: _Progress
    ) -> None:
        self._people = People(map(answered, records), models)
        self.weighed, self.overlaps = weigh(self._people, _ticker(progress, len(records)))

    def fits(self, strategy: Strategy | None, progress: _Progress) -> Fits:
        """Add the slow half: how many answers each candidate explains."""
        tappers = Tappers(self._people, strategy)
        tick = _ticker(progress, len(self.weighed) + len(tappers.asked))
        simulated, people, sums = tappers.chances(tick), {}, dict[str, float]()
        for place, fit in each_fit(self._people, self.weighed, tappers.adapted, tick):
            explained = tuple(candidate.explained for candidate in fit.candidates)
            packed = zlib.compress(pickle.dumps(_row(fit)), level=1)
            people[place] = PersonFit(fit.answers, explained, packed)
            for each in fit.candidates:
                sums[each.name] = sums.get(each.name, 0) + (each.chance or 0)
        chances = {name: total / len(people) for name, total in sums.items()} | simulated
        return Fits([people[place] for place in sorted(people)], chances, simulated)


def answered(record: Record) -> Answered:
    """A person's ideal, questions and answers, as the fits take them."""
    questions, answers = record.questions_and_answers()
    return Answered(record.state.grid_ideal, questions, [given.order for given in answers])


def _ticker(progress: _Progress, total: int) -> Callable[[], object]:
    done = count(1)
    return lambda: progress(next(done), total)


def _row(fit: Fit) -> dict[str, Any]:
    row = {
        "test_answers": fit.answers,
        "verdict": "+".join(fit.verdict) or "none",
        "indistinguishable": " ".join(map("+".join, fit.indistinguishable)) or None,
    }
    for candidate in fit.candidates:
        values = _values(candidate).items()
        row |= {f"{candidate.name}_{key}": value for key, value in values if value is not None}
    return row


def _values(candidate: CandidateFit) -> dict[str, Any]:
    return {
        "explained": candidate.explained,
        "chance": candidate.chance,
        "evidence": candidate.evidence,
        "r": candidate.r,
        "model": candidate.model,
        **{f"peak_{n}": x for n, x in enumerate(candidate.peak, 1)},
        **{f"loss_weight_{n}": x for n, x in enumerate(candidate.loss_weights, 1)},
        **{f"gain_weight_{n}": x for n, x in enumerate(candidate.gain_weights, 1)},
    }
