"""The table of columns: each one's name, type and meaning, and whether it may be published.

A column is private unless it is made with `public`. Before you make one so, ask whether it can hold
what a participant typed, an id or a time of day, or tell the order in which people came. Types have
pandas' names, so that a codebook can load the files.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from bot.polls.parts.own_kinds import AnswerForm
from bot.reports.data.records import WHO_COUNTS
from bot.survey.state import Outcome

Row = dict[str, Any]  # by column name
Type = Literal["string", "Int64", "Float64", "boolean"]


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    meaning: str
    is_public: bool = False


private, public = Column, partial(Column, is_public=True)


@dataclass(frozen=True)
class Dataset:
    """A CSV file, a sheet of the workbook and a part of the codebook. A row may omit columns."""

    name: str
    columns: list[Column]
    rows: Callable[[], Iterable[Row]]
    size: int


def type_of(seen: set[type]) -> Type:
    """The pandas type of a column whose values had these Python types."""
    kinds = seen - {type(None)}
    if kinds == {bool}:
        return "boolean"
    if kinds == {int}:
        return "Int64"
    return "Float64" if kinds and kinds <= {int, float} else "string"


# Own questions are public if their answers take one of these forms: any other is typed text.
PUBLIC_FORMS = frozenset({AnswerForm.OPTION, AnswerForm.POINT, AnswerForm.NUMBER})

PARTICIPANT = public("participant", "string", "A random code for the person, the same in all polls")
POLL = public("poll", "string", "The poll's code")
SIMULATED = public("simulated", "boolean", "True if a program gave the answers, not a person")
_COUNTED = public("counted", "boolean", f"In the results, which count {WHO_COUNTS}")

WHO = [
    PARTICIPANT,
    POLL,
    SIMULATED,
    private("panel_id", "string", "The id that came with the panel's link"),
    public("outcome", "string", f"One of: {', '.join(Outcome)}"),
    _COUNTED,
    public(
        "screened_out_reason",
        "string",
        "Why the person was screened out: the strategy's reason, or q_NAME for an own question",
    ),
    public("straight_lined", "boolean", "The same letter came first in every test question"),
    public("failed_checks", "Int64", "How many alertness checks were failed"),
    public("answered", "Int64", "Questions answered: checks included, probes and repeats not"),
]
HOW = [
    private("typed", "string", "The budget as last typed; empty if it was set with buttons"),
    private("comment", "string", "What the person wrote at the end"),
    public("language", "string", "The language of the last screen before the outcome"),
    private("opened_at", "string", "When the link was opened (ISO 8601, UTC)"),
    private("started_at", "string", "When Start was tapped (ISO 8601, UTC)"),
    private("finished_at", "string", "When the outcome was reached (ISO 8601, UTC)"),
    private("duration_seconds", "Float64", "From Start to the outcome, breaks included"),
    private("seed", "Int64", "Draws the same questions again in `budgetpoll questions --seed`"),
]
OTHER_PARAMETERS = private(
    "other_parameters", "string", "The link's parameters that have no column, as JSON"
)
RESEARCHERS_RECORDS = [
    public("excluded", "boolean", "A researcher took the participation out of the results"),
    private("excluded_reason", "string", "The reason that the researcher gave, if any"),
    public(
        "consent_version",
        "Int64",
        "The version in consents.csv under which Start was last tapped, or else the one last "
        "shown. Empty if unknown",
    ),
]
MOVED = public(
    "moved", "boolean", "Came here from a full poll of the split, after reading that poll's story"
)
ISSUE_ORDER = public(
    "issue_order",
    "string",
    "The issues' numbers in the order in which this person saw and typed them: 3 1 2 has issue 3 "
    "first. Only `typed` is in that order; every other column is in the poll's",
)
# Each pair only where a poll asks such questions.
PROBES = [
    public("probes_answered", "Int64", "How many probes were answered"),
    public("probes_left_ideal", "Int64", "In how many probes the neighbour won over the ideal"),
]
REPEATS = [
    public("repeats_answered", "Int64", "How many repeats were answered"),
    public("repeats_agreed", "Int64", "In how many repeats the same budget won as the first time"),
]
ANSWER = [
    PARTICIPANT,
    POLL,
    SIMULATED,
    _COUNTED,
    public("position", "Int64", "The question's place, from 1"),
    public(
        "kind",
        "string",
        "test, screening or alertness; probe, the ideal against a neighbour with 5 points moved; "
        "or repeat, a test question again with its letters swapped. Scores count only test",
    ),
    public("choice", "string", "The letter tapped; for a ranking all letters, best first"),
    public("chosen_role", "string", "The role of the option chosen, or ranked first"),
    public(
        "response_seconds",
        "Float64",
        "From the question's delivery to the answer that stands; for a ranking, the sum of its "
        "steps. Empty if the time of delivery is unknown, or the bot restarted meanwhile",
    ),
    public("redone", "boolean", "The person went back and answered again"),
    private("answered_at", "string", "When the answer came (ISO 8601, UTC)"),
    public("display", "string", "How the question was shown: card or list. Empty if unknown"),
]
CONSENT = [
    POLL,
    public("consent_version", "Int64", "The version, from 1"),
    private("since", "string", "When it took effect (ISO 8601, UTC). Empty if unknown"),
    public("language", "string", "The text's language. Empty if one text served all"),
    public("text", "string", "The poll's own consent text. Empty if it had none"),
]
