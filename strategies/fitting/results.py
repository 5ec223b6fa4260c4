"""What goes into a fit and what comes out. Results are frozen, and make a round trip in JSON."""

from collections.abc import Sequence
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from strategies.questions import Answer, Question


class Answered(NamedTuple):
    """One participant's ideal, questions (raw or as shown), and an answer to each."""

    ideal: Sequence[int]
    questions: Sequence[Question]
    answers: Sequence[Answer]


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class CandidateFit(_Result):
    """One fixed model or family against one participant.

    Only families have `r` and weights. Those are one solution among many, and sum to 1.
    """

    name: str
    explained: int
    chance: float | None  # a random tapper's mean; fit_poll gives a family's for the poll only
    evidence: float
    r: float | None = None
    loss_weights: tuple[float, ...] = ()
    gain_weights: tuple[float, ...] = ()


class Fit(_Result):
    """One participant against the fixed models, then the families from the simplest."""

    answers: int
    candidates: tuple[CandidateFit, ...]
    verdict: tuple[str, ...]  # empty: none beats chance; several: the answers fit them alike
    indistinguishable: tuple[tuple[str, ...], ...]  # groups that no answers could have separated

    def candidate(self, name: str) -> CandidateFit:
        return {candidate.name: candidate for candidate in self.candidates}[name]


class CandidateSummary(_Result):
    """Means over the participants, in answers."""

    name: str
    explained: float
    chance: float


class Count(_Result):
    names: tuple[str, ...]
    participants: int


class PollFit(_Result):
    """`fits` are in the order given. Counts come largest first."""

    fits: tuple[Fit, ...]
    candidates: tuple[CandidateSummary, ...]
    verdicts: tuple[Count, ...]
    indistinguishable: tuple[Count, ...]
    tappers: int  # how many the families' `chance` rests on
