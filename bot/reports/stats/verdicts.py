"""The words for several candidates."""

from collections.abc import Sequence

from strategies.results import model_title


def join_words(words: Sequence[str], last: str) -> str:
    """A list in a sentence, such as "a, b and c", with `last` as its conjunction."""
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final


def join_titles(names: Sequence[str], last: str) -> str:
    """`join_words` of these models' titles."""
    return join_words(list(map(model_title, names)), last)
