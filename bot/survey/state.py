"""One person in one poll: every state that the conversation can be in."""

from dataclasses import dataclass, field
from enum import StrEnum

from strategies import Answer, Budget, Question

LETTERS = "ABCDEFGH"


class Outcome(StrEnum):
    IN_PROGRESS = "in_progress"
    COMPLETED = "completed"
    FAILED_ALERTNESS = "failed_alertness"
    SCREENED_OUT = "screened_out"
    DECLINED = "declined"
    QUOTA_FULL = "quota_full"
    BLOCKED = "blocked"


# After these a person may try again. The other endings are final.
TURNED_BACK = frozenset({Outcome.DECLINED, Outcome.QUOTA_FULL, Outcome.BLOCKED})


class Stage(StrEnum):
    CONSENT = "consent"
    BUDGET = "budget"
    ADJUST = "adjust"
    READINGS = "readings"
    CONFIRM = "confirm"
    QUESTION = "question"
    ENDED = "ended"
    COMMENT = "comment"
    ERASED = "erased"


BUDGET_STAGES = frozenset({Stage.BUDGET, Stage.ADJUST, Stage.READINGS, Stage.CONFIRM})


@dataclass(frozen=True, slots=True)
class Given:
    """An answer and how it came. `order` holds the options as shown, best first."""

    order: Answer
    seconds: float
    at: float
    redone: bool


@dataclass(frozen=True, slots=True)
class Draft:
    """A budget that is not confirmed yet."""

    shares: Budget
    rescaled: bool = False


@dataclass(frozen=True, slots=True)
class Participation:
    id: int
    poll_id: int
    person_id: int
    seed: int
    language: str
    preview: bool = False
    panel_id: str | None = None
    parameters: dict[str, str] = field(default_factory=dict)
    stage: Stage = Stage.CONSENT
    outcome: Outcome = Outcome.IN_PROGRESS
    revision: int = 0  # buttons carry it, so that one from an earlier screen is known as such
    typed: str | None = None
    drafts: tuple[Draft, ...] = ()  # several while the typed text has several readings
    ideal: Budget | None = None
    questions: tuple[Question, ...] = ()
    answers: tuple[Given, ...] = ()
    position: int = 0  # before len(answers) after Back: an answer stands until it is replaced
    picks: Answer = ()  # of the ranking in hand
    reason: str | None = None
    comment: str | None = None
    opened_at: float | None = None
    started_at: float | None = None
    shown_at: float | None = None
    finished_at: float | None = None

    @property
    def question(self) -> Question:
        return self.questions[self.position]

    @property
    def unpicked(self) -> Answer:
        return tuple(n for n in range(len(self.question.options)) if n not in self.picks)

    @property
    def orders(self) -> list[Answer]:
        return [given.order for given in self.answers]

    @property
    def wants_text(self) -> bool:
        return self.stage in BUDGET_STAGES or self.stage is Stage.COMMENT

    @property
    def at_door(self) -> bool:
        """Whether the person has yet to be let in, for the first time or again."""
        return self.stage is Stage.CONSENT or (
            self.stage is Stage.ENDED and self.outcome in TURNED_BACK
        )
