"""The fits of everyone who counts in a poll, cut down so that tens of thousands fit in memory."""

import pickle
import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from bot.reports.data.records import Record
from strategies import Strategy
from strategies.fitting import Answered, Fit, PollFit, PopulationShare, fit_poll, population_shares

_BATCH = 2500  # people fitted at once, who take up to 36 kB each meanwhile

Names = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class PersonFit:
    participant: str
    answers: int
    verdict: Names
    inseparable: bool  # the verdict names several, and no answers could have told them apart
    explained: tuple[int, ...]  # by each candidate
    packed: bytes  # the whole Fit, which takes far more memory as objects

    @property
    def fit(self) -> Fit:
        fit: Fit = pickle.loads(zlib.decompress(self.packed))
        return fit


@dataclass
class Fits:
    people: list[PersonFit] = field(default_factory=list)
    chances: dict[str, float] = field(default_factory=dict)  # by candidate, summed over people
    indistinguishable: Counter[Names] = field(default_factory=Counter)
    inseparable: Counter[tuple[str, str]] = field(default_factory=Counter)  # see Overlap
    tappers: int = 0
    shares: list[PopulationShare] = field(default_factory=list)  # largest first

    def add(self, records: Sequence[Record], batch: PollFit) -> None:
        self.people += map(_fitted, records, batch.fits)
        self.indistinguishable.update({x.names: x.participants for x in batch.indistinguishable})
        self.inseparable.update({(x.name, x.other): x.inseparable for x in batch.overlaps})
        self.tappers += batch.tappers
        for candidate in batch.candidates:
            so_far = self.chances.get(candidate.name, 0)
            self.chances[candidate.name] = so_far + candidate.chance * len(records)


def fit_records(
    records: Sequence[Record],
    models: Sequence[str],
    progress: Callable[[int, int], object],
    strategy: Strategy | None,
) -> Fits:
    """`models` are the poll's own, and the classes of the shares if there are any."""
    fits = Fits()
    for start in range(0, len(records), _BATCH):
        batch = records[start : start + _BATCH]

        def advance(done: int, total: int, size: int = len(batch)) -> None:
            progress(len(fits.people) * total + size * done, len(records) * total)

        people = map(answered, batch)
        fits.add(batch, fit_poll(people, extra_models=models, strategy=strategy, progress=advance))
    shares = population_shares((person.fit for person in fits.people), models or None)
    fits.shares = sorted(dict.fromkeys(shares.values()), key=lambda share: -share.estimate)
    return fits


def answered(record: Record) -> Answered:
    questions, answers = record.questions_and_answers()
    return Answered(record.state.ideal or (), questions, [given.order for given in answers])


def _fitted(record: Record, fit: Fit) -> PersonFit:
    named = set(fit.verdict)
    inseparable = len(named) > 1 and any(named <= set(group) for group in fit.indistinguishable)
    explained = tuple(candidate.explained for candidate in fit.candidates)
    packed = zlib.compress(pickle.dumps(fit), level=1)
    return PersonFit(record.participant, fit.answers, fit.verdict, inseparable, explained, packed)
