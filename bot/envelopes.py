"""What comes in from Telegram and what goes out, as stored. No name has a place here."""

from dataclasses import dataclass
from typing import Literal

from bot.markup import Screen


@dataclass(frozen=True, slots=True)
class Incoming:
    """An update: what a person typed, tapped or sent."""

    kind: Literal["text", "edit", "tap", "file", "other"]
    chat: int
    user: int
    at: float
    text: str = ""  # for a tap its callback data, for a file its id
    language: str | None = None
    tap: str | None = None
    message: int | None = None  # the message that was tapped, if it can be edited
    size: int = 0
    on_photo: bool = False  # the tapped message is a photo
    own_message: int | None = None  # the id of a text that was sent or edited
    topic: int | None = None

    @property
    def private(self) -> bool:
        return self.chat == self.user


@dataclass(frozen=True, slots=True)
class Show:
    """A screen for a chat, in place of the message `edit` or as a new one."""

    chat: int
    screen: Screen
    edit: int | None = None
    edits_photo: bool = False
    starts_clock: tuple[int, int] | None = None  # of this participation, at this revision
    topic: int | None = None
    # The message stays as this leaves it: no later screen replaces it. If it cannot be edited,
    # nothing is sent, since the person has read it already.
    final_edit: bool = False
    kind: Literal["show"] = "show"


@dataclass(frozen=True, slots=True)
class SendFile:
    """A document, or a photo if its name ends in .png."""

    chat: int
    name: str
    content: bytes
    caption: Screen
    topic: int | None = None
    kind: Literal["file"] = "file"


@dataclass(frozen=True, slots=True)
class SetMenu:
    """One chat's own command menu."""

    chat: int
    commands: tuple[tuple[str, str], ...]  # none: back to the participants' menu
    kind: Literal["menu"] = "menu"


@dataclass(frozen=True, slots=True)
class ScoreFilter:
    """People who completed a poll and, if a score is named, whose score there compares so."""

    poll: str
    score: str | None = None
    operator: Literal[">=", "<=", ">", "<", "="] = "="
    value: str = ""


@dataclass(frozen=True, slots=True)
class ReportRequest:
    """Which report a researcher has asked for, and about whom."""

    subject: Literal["poll", "all", "compare"]  # "all" is an overview of the polls in `codes`
    codes: tuple[str, ...] = ()  # none: every poll
    among: ScoreFilter | None = None
    by: str | None = None  # the own question whose answers split the headline
    public: bool = False  # an archive to deposit, without what could identify anyone
    without: tuple[str, ...] = ()  # own questions, or "language", that a public archive leaves out
    models: tuple[str, ...] = ()  # each "name=formula", to be fitted too


@dataclass(frozen=True, slots=True)
class SendReport:
    """An order for a report, which is built when its turn comes."""

    chat: int
    request: ReportRequest
    topic: int | None = None
    kind: Literal["report"] = "report"


@dataclass(frozen=True, slots=True)
class SendBackup:
    """An order for a copy of the database, which is made when its turn comes."""

    chat: int
    topic: int | None = None
    kind: Literal["backup"] = "backup"


@dataclass(frozen=True, slots=True)
class PlanRequest:
    """Whom a plan should simulate, as typed for `simulate`. By default, whoever matters."""

    models: str | None = None
    crowd: str | None = None
    seed: int = 0


@dataclass(frozen=True, slots=True)
class SendPlan:
    """An order for the plan of the poll with this code, which is made when its turn comes."""

    chat: int
    code: str
    request: PlanRequest
    topic: int | None = None
    kind: Literal["plan"] = "plan"


SlowOrder = SendReport | SendBackup | SendPlan
Outgoing = Show | SendFile | SetMenu | SlowOrder
