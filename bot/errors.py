"""The error that is shown to a person as it is."""

from collections.abc import Iterable
from difflib import get_close_matches


class Problem(Exception):
    """Bad input or a bad set-up. The message names the cause and the fix."""


def shorten(text: str, limit: int = 40) -> str:
    """Cut a text to at most `limit` characters, with an ellipsis if some are left out."""
    return text if len(text) <= limit else text[: limit - 1] + "…"


def did_you_mean(word: str, choices: Iterable[str], likeness: float = 0.75) -> str:
    """Ask about the choice that is most like the word. Empty if none is like it."""
    close = get_close_matches(word, list(choices), n=1, cutoff=likeness)
    return f"Did you mean {close[0]}? " if close else ""


def suggest(word: str, choices: Iterable[str]) -> str:
    """List the choices, after a guess at the one that was meant."""
    if not (known := list(choices)):
        return "There are none to choose from."
    return f"{did_you_mean(word, known, likeness=0.6)}Choose from: {', '.join(known)}."
