"""The fits of everyone who counts in a poll, cut down so that tens of thousands fit in memory."""

import pickle
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Self

from bot.reports.data.records import Record
from strategies import Strategy
from strategies.fitting import Answered, Fit, PollFit, fit_poll

_BATCH = 2500  # people fitted at once, who take up to 40 kB each meanwhile

Names = tuple[str, ...]
_Progress = Callable[[int, int], object]  # what is done, and of how much


@dataclass(frozen=True, slots=True)
class PersonFit:
    """What the tables need of one person's fit, and the whole of it in little room."""

    participant: str
    answers: int
    explained: tuple[int, ...]  # by each candidate
    packed: bytes  # the whole Fit, which takes far more memory as objects

    @classmethod
    def of(cls, participant: str, fit: Fit) -> Self:
        """Cut a fit down."""
        return cls(
            participant,
            fit.answers,
            explained=tuple(candidate.explained for candidate in fit.candidates),
            packed=zlib.compress(pickle.dumps(fit), level=1),
        )

    @property
    def fit(self) -> Fit:
        """The whole fit, unpacked anew on every use."""
        fit: Fit = pickle.loads(zlib.decompress(self.packed))
        return fit


@dataclass
class Fits:
    """A poll's fits, added up batch by batch."""

    people: list[PersonFit] = field(default_factory=list)
    # By candidate: the answers that it would explain if all these people tapped at random.
    chances: dict[str, float] = field(default_factory=dict)
    tappers: int = 0

    def add(self, records: Sequence[Record], batch: PollFit) -> None:
        """Add the fits of these people."""
        for record, fit in zip(records, batch.fits, strict=True):
            self.people.append(PersonFit.of(record.participant, fit))
        for candidate in batch.candidates:
            so_far = self.chances.get(candidate.name, 0)
            self.chances[candidate.name] = so_far + candidate.chance * len(records)
        self.tappers += batch.tappers


def fit_records(
    records: Sequence[Record], models: Sequence[str], progress: _Progress, strategy: Strategy | None
) -> Fits:
    """Fit these people. `models` are the poll's own."""
    fits = Fits()
    for start in range(0, len(records), _BATCH):
        batch = records[start : start + _BATCH]
        advance = partial(_tell_progress, progress, start, len(batch), len(records))
        people = map(answered, batch)
        fits.add(batch, fit_poll(people, extra_models=models, strategy=strategy, progress=advance))
    return fits


def answered(record: Record) -> Answered:
    """A person's ideal, questions and answers, as the fits take them."""
    questions, answers = record.questions_and_answers()
    return Answered(record.state.grid_ideal, questions, [given.order for given in answers])


def _tell_progress(
    progress: _Progress, before: int, size: int, everyone: int, done: int, steps: int
) -> None:
    """Turn the steps done in a batch of `size` people into a part of everyone's."""
    progress(before * steps + size * done, everyone * steps)
