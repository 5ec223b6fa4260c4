"""One person in one poll: every state that they can be in, and everything that can happen."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum, auto
from random import Random
from string import ascii_uppercase
from typing import Any, ParamSpec, Protocol, TypeVar

from bot.polls.parts.own_questions import OwnAnswer, OwnQuestion
from bot.polls.poll import Poll
from bot.survey.parsing import Refused
from bot.survey.practice import practice_question
from strategies import MAX_OPTIONS, Answer, Budget, Question

Shares = tuple[float, ...]  # 100 in all; multiples of 5, unless the poll keeps them exact
Known = tuple[float | None, ...]  # a share for each issue, or None while it is not given
LETTERS = ascii_uppercase[:MAX_OPTIONS]
P = ParamSpec("P")
T = TypeVar("T")


class Outcome(StrEnum):
    """How a participation ended, or that it has not."""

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
    """The screen that a participation is at."""

    CONSENT = "consent"
    BUDGET = "budget"
    KEYPAD = "keypad"  # one issue at a time
    READINGS = "readings"
    SHARES_OR_RANKS = "shares_or_ranks"
    CONFIRM = "confirm"
    KEEP_OR_CHANGE = "keep_or_change"  # after a text at the confirmation that could not be read
    INTRODUCTION = "introduction"
    PRACTICE = "practice"
    QUESTION = "question"
    OWN_QUESTION = "own_question"
    ENDED = "ended"
    COMMENT = "comment"
    ERASED = "erased"


CONFIRMING_STAGES = frozenset({Stage.CONFIRM, Stage.KEEP_OR_CHANGE})
BUDGET_STAGES = CONFIRMING_STAGES | {
    Stage.BUDGET,
    Stage.KEYPAD,
    Stage.READINGS,
    Stage.SHARES_OR_RANKS,
}
CHOOSING_STAGES = frozenset({Stage.PRACTICE, Stage.QUESTION})
TIMED_STAGES = CHOOSING_STAGES | {Stage.INTRODUCTION, Stage.OWN_QUESTION}


@dataclass(frozen=True, slots=True)
class StoredAnswer:
    """An answer and how it came. `order` holds the options as shown, best first."""

    order: Answer
    seconds: float | None  # None if the time of delivery is unknown
    at: float
    redone: bool
    display: str | None = None  # "card" or "list"; None if unknown


@dataclass(frozen=True, slots=True)
class Draft:
    """A budget that is not confirmed yet."""

    shares: Shares
    rescaled: bool = False
    total: float | None = None  # of the numbers given, unless it is the whole
    amounts: tuple[float, ...] = ()  # the numbers given, before rescaling
    in_percents: bool = False  # they were, though the poll counts in money


@dataclass(frozen=True, slots=True)
class OwnMessage:
    """The message that was last typed for an own question, whether or not it was taken."""

    id: int | None
    text: str


@dataclass(frozen=True, slots=True)
class Participation:
    """One person in one poll: all that they have given, and where they stand."""

    id: int
    poll_id: int
    person_id: int
    seed: int
    language: str
    preview: bool = False
    panel_id: str | None = None
    parameters: dict[str, str] = field(default_factory=dict)
    has_ticket: bool = False  # which one is not kept
    moved: bool = False  # here from another poll of the split, whose story they had read
    stage: Stage = Stage.CONSENT
    outcome: Outcome = Outcome.IN_PROGRESS
    revision: int = 0  # buttons carry it, so that one from an earlier screen is known as such
    typed: str | None = None
    drafts: tuple[Draft, ...] = ()  # several while the typed text has several readings
    known: Known = ()  # the shares given so far, at the keypad
    known_before: Known | None = None  # those before the last typed message, which an edit replaces
    ideal: Shares | None = None
    questions: tuple[Question, ...] = ()
    answers: tuple[StoredAnswer, ...] = ()
    position: int = 0  # before len(answers) after Back: an answer stands until it is replaced
    picks: Answer = ()  # the places given so far in a ranking
    spent: float | None = 0.0  # seconds on this ranking's earlier steps; None if unknown
    own_answers: dict[str, OwnAnswer] = field(default_factory=dict)  # by name
    own_messages: dict[str, OwnMessage] = field(default_factory=dict)  # by name
    own_position: int = 0  # in the poll's own questions
    own_draft: int | float | None = None  # a number read from among words, until it is confirmed
    consent_version: int | None = None  # the one that Start was under; None if 0.1.0 showed it
    excluded: str | None = None  # a researcher's reason for leaving it out of the results
    reason: str | None = None
    comment: str | None = None
    opened_at: float | None = None
    started_at: float | None = None
    queued_at: float | None = None  # of a timed screen, while it is on its way
    shown_at: float | None = None  # when a timed screen was delivered, if that is known
    shown_in: int | None = None  # the id of the message that it was delivered in
    wrote_at: float | None = None  # of the answer in words that led to this screen
    active_at: float | None = None  # when the person last did anything in this poll
    finished_at: float | None = None

    @property
    def grid_ideal(self) -> Budget:
        """The ideal of a poll with questions, in whole numbers. Empty until it is confirmed."""
        return tuple(map(round, self.ideal or ()))

    @property
    def question(self) -> Question:
        """The one that is being asked: the strategy's, or the practice question."""
        if self.stage is Stage.PRACTICE:
            return practice_question(self.grid_ideal, self.seed, like=self.questions[0])
        return self.questions[self.position]

    @property
    def unpicked(self) -> Answer:
        return tuple(n for n in range(len(self.question.options)) if n not in self.picks)

    @property
    def orders(self) -> list[Answer]:
        return [given.order for given in self.answers]

    def wants_text(self, poll: Poll) -> bool:
        """Whether the current screen takes a typed answer."""
        if self.stage is Stage.OWN_QUESTION:
            return not self.own_question(poll).values
        return self.stage in BUDGET_STAGES or self.stage is Stage.COMMENT

    def own_question(self, poll: Poll) -> OwnQuestion:
        """The own question that the person is at."""
        return poll.own_questions[self.own_position]

    def own_question_of(self, message: int | None) -> str | None:
        """The name of the own question that this message was last typed for, if any."""
        return next((name for name, sent in self.own_messages.items() if sent.id == message), None)

    def has_earlier_own_question(self, poll: Poll) -> bool:
        """Whether Back has somewhere to go. It never crosses the budgets."""
        earlier = poll.own_questions[: self.own_position]
        return bool(earlier) and earlier[-1].when == self.own_question(poll).when

    def why_position(self, poll: Poll) -> int | None:
        """The test question that the current why question shows again; None if there is none.

        It is drawn from the seed, and each further why question takes another.
        """
        tests = [n for n, question in enumerate(self.questions) if question.kind == "test"]
        Random(self.seed).shuffle(tests)
        earlier = sum(one.recalls_choice for one in poll.own_questions[: self.own_position])
        return tests[earlier % len(tests)] if tests else None

    @property
    def awaits_admission(self) -> bool:
        """Whether the person has yet to be let in, for the first time or again."""
        return self.stage is Stage.CONSENT or (
            self.stage is Stage.ENDED and self.outcome in TURNED_BACK
        )


class Action(StrEnum):
    """What a participation's button does. Buttons in people's chats carry these values."""

    START = "start"
    DECLINE = "decline"
    RETURN = "return"
    KEYPAD = "adjust"
    SHARE = "share"
    REST = "rest"
    RETYPE = "retype"
    SKIP = "skip"
    READING = "reading"
    CONFIRM = "confirm"
    BEGIN = "begin"
    EXPLAIN = "explain"
    PICK = "pick"
    BACK = "back"
    COMMENT = "comment"


@dataclass(frozen=True, slots=True)
class Tapped:
    """A tap on a participation's button, with the revision of the screen that it was under."""

    participation: int
    revision: int
    action: Action
    index: int = 0

    @property
    def data(self) -> str:
        return f"s:{self.participation}:{self.revision}:{self.action}:{self.index}"


_TAP = re.compile(rf"s:([0-9]{{1,15}}):([0-9]{{1,15}}):({'|'.join(Action)}):([0-9]{{1,3}})")


def read_tap(data: str) -> Tapped | None:
    """Read a button's data. None if it is not a participation's button."""
    match = _TAP.fullmatch(data)
    return match and Tapped(int(match[1]), int(match[2]), Action(match[3]), int(match[4]))


@dataclass(frozen=True, slots=True)
class Typed:
    """A text that the person sent, or edited."""

    text: str
    edited: bool = False
    message: int | None = None  # its id, which is higher than that of every earlier message
    button: Tapped | None = None  # the one whose label it is


@dataclass(frozen=True, slots=True)
class Reassigned:
    """A newcomer's own poll has no room, and this other poll of its split has."""

    poll_id: int


class Signal(Enum):
    """An event that carries no data."""

    ARRIVED = auto()  # by a link or /start
    LEFT = auto()
    SENT_NO_TEXT = auto()


Event = Tapped | Typed | Reassigned | Signal


class Notice(Enum):
    """Why a screen comes back as it was, or what has just been taken."""

    OLD_BUTTON = auto()
    USE_BUTTONS = auto()
    TEXT_ONLY = auto()
    EDIT_TOO_LATE = auto()
    COMMENT_SAVED = auto()
    COMMENT_TOO_LONG = auto()
    TASK = auto()  # what the options are, and what to do with them
    HAS_A_PLACE = auto()
    AS_TEXT = auto()
    AS_PICTURES = auto()
    TOO_SOON = auto()
    SHARE_TOO_LARGE = auto()
    SHARES_NEEDED = auto()
    TAP_TO_CONFIRM = auto()
    WHAT_IS_AN_IDEAL = auto()
    WHICH_ISSUE = auto()
    NUMBER_UNREAD = auto()
    LAST_SHARE_REPLACED = auto()
    BEFORE_ITS_QUESTION = auto()
    NOT_A_NUMBER = auto()
    EDIT_NOT_SAVED = auto()
    ANSWER_CHANGED = auto()
    ADDED_TO_ANSWER = auto()
    OUT_OF_RANGE = auto()
    ANSWER_TOO_LONG = auto()
    CONSENT_CHANGED = auto()
    OTHER_POLL = auto()
    STILL_FULL = auto()
    NOT_A_COMMENT = auto()
    LINK_TAKEN = auto()
    OTHER_LINK = auto()
    LINK_UNUSABLE = auto()


class Slow(Protocol):
    """Calls a function that takes too long to run where the machine runs."""

    def __call__(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T: ...


@dataclass(frozen=True, slots=True)
class Context:
    """What the machine needs from outside."""

    poll: Poll
    now: float
    slow: Slow
    barred: Outcome | None = None  # the ending for someone who may not go on now
    display: str | None = None  # how the tapped question was shown
    consent_version: int = 1
    consent_since: float | None = None  # when that version took effect, if that is known


@dataclass(frozen=True, slots=True)
class Step:
    """What an event led to: the next state, and perhaps a remark to show with it."""

    state: Participation
    notice: Notice | Refused | None = None
    fault: str | None = None  # for the researchers: why no questions could be drawn


# What belongs to one screen alone.
_NEW_SCREEN: dict[str, Any] = dict.fromkeys(
    ("queued_at", "shown_at", "shown_in", "wrote_at", "own_draft")
)


def move(state: Participation, stage: Stage, **changes: Any) -> Participation:
    """Go to a new screen, which makes all earlier buttons old."""
    return replace(state, stage=stage, revision=state.revision + 1, **_NEW_SCREEN | changes)


def end(state: Participation, outcome: Outcome, now: float, **changes: Any) -> Participation:
    """Go to the ending with this outcome, and drop any input that was half given."""
    return move(
        state,
        Stage.ENDED,
        outcome=outcome,
        finished_at=now,
        drafts=(),
        known=(),
        picks=(),
        **changes,
    )
