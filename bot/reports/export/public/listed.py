"""What a public archive keeps of a poll and of a participation. Whatever is not listed stays out.

Before listing something, ask whether it can hold what a participant typed, an id, a time of day or
a completion code, or tell the order in which people came.
"""

from enum import Enum, auto
from typing import Any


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
    **_whole("story_languages shuffle_issues models purpose total currency rule"),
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
