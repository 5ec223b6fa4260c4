"""The kinds of question that a researcher can write. A new kind is a row of `KINDS`.

No other module knows a kind by its name. The screens, the reports and the exports go by its
`AnswerForm`, each in a `match` that mypy holds to every form.
"""

from dataclasses import dataclass
from enum import Enum, auto


class AnswerForm(Enum):
    """How an answer is given, and what is stored."""

    OPTION = auto()  # a tap; the option's code
    POINT = auto()  # a tap, or the point typed; a whole number
    NUMBER = auto()  # typed; any number
    WORDS = auto()  # typed; the text


@dataclass(frozen=True)
class OwnKind:
    """What all questions of one kind have in common."""

    label: str  # its button in the guided set-up
    form: AnswerForm
    keys: tuple[str, ...] = ()  # what it takes in a poll file, beyond the keys of every question
    recalls_choice: bool = False  # it shows one of the person's answers again, and needs no text


KINDS = {
    "choice": OwnKind("A choice", AnswerForm.OPTION, ("options", "accept")),
    "number": OwnKind("A number", AnswerForm.NUMBER, ("min", "max", "accept")),
    "scale": OwnKind("A scale, 1 to 5", AnswerForm.POINT, ("min", "max", "low", "high", "accept")),
    "text": OwnKind("Free text", AnswerForm.WORDS),
    "why": OwnKind("Why they chose", AnswerForm.WORDS, recalls_choice=True),
}
