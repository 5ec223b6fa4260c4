"""What may go into a public archive. Whatever is not listed here stays out.

Before listing something, ask whether it can hold what a participant typed, an id, a time of day or
a completion code, or tell the order in which people came.
"""

from enum import Enum, auto
from typing import Any

from bot.polls.parts.own_kinds import AnswerForm


class Keep(Enum):
    """How a poll file's key is kept."""

    WHOLE = auto()
    PROSE = auto()  # without any completion code or return URL that the researcher wrote into it


def _whole(keys: str) -> dict[str, Keep]:
    return dict.fromkeys(keys.split(), Keep.WHOLE)


# The figures are made from a poll with these keys alone. A table's keys are listed in their turn.
POLL_KEYS: dict[str, Any] = {
    **_whole("code issues language languages display introduction probes repeats strategy"),
    **_whole("quota reserve_minutes listed recontact remind_after_hours"),
    **_whole("purpose total currency rule"),
    "story": {"title": Keep.PROSE, "description": Keep.PROSE, "issues": Keep.WHOLE},
    "consent": Keep.PROSE,
    "instructions": Keep.PROSE,
    "alertness": _whole("max_failures on_fail block min_seconds distractor"),
    "questions": {
        **_whole("name kind when required min max low high accept"),
        "text": Keep.PROSE,
        "options": _whole("code text"),
    },
}

# Of a participation. The two times give durations and the first and last day, and have no column.
FACTS = ("outcome", "reason", "ideal", "consent_version", "moved", "started_at", "finished_at")
ANSWER_FORMS = frozenset({AnswerForm.OPTION, AnswerForm.POINT, AnswerForm.NUMBER})

# Each file's columns, as regular expressions. The strategy's scores and tags go in too: it makes
# them from the budgets and the choices alone. So do own answers of the forms above.
COLUMNS = {
    "participants": (
        *("participant", "poll", "simulated", "outcome", "counted", "screened_out_reason"),
        *("straight_lined", "failed_checks", "answered", r"ideal_\d+", "language", "excluded"),
        *("consent_version", "probes_answered", "probes_left_ideal"),
        *("repeats_answered", "repeats_agreed", "moved"),
    ),
    "answers": (
        *("participant", "poll", "simulated", "counted", "position", "kind", "choice"),
        *("chosen_role", "response_seconds", "redone", "display"),
        *("option_[a-z]_role", r"option_[a-z](_year\d)?_share_\d+"),
    ),
    "fits": (
        *("participant", "poll", "simulated", "test_answers", "verdict", "indistinguishable"),
        *(".+_(explained|chance|evidence|r|model)", r".+_(loss_weight|gain_weight|peak)_\d+"),
    ),
    "group_budget": (
        *("poll", "simulated", "rule", "chosen", "issue", "name", "percent", "amount", "currency"),
    ),
    "scores": ("participant", "simulated", r"\w+\.(outcome|counted)"),
    "consents": ("poll", "consent_version", "language", "text"),
}

# By title. The split that `by` asks for goes in too.
SECTIONS = frozenset(
    {
        *("Results", "Who follows which model", "Against the paper", "Probes and repeats"),
        *("Utility models", "The group's budget", "Who took part", "The sample", "Ideal budgets"),
        *("Response times and side bias", "Edits", "The poll", "Other questions"),
        *("The polls", "Findings in full", "Model comparisons", "By number of issues"),
        *("Ideals across polls", "Exclusions across polls", "Differences", "Each poll"),
    }
)
