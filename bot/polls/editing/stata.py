"""Column names that Stata cannot keep."""

from collections.abc import Iterator

from bot.polls.parts.own_questions import why_key
from bot.polls.poll import Poll

LONGEST_NAME = 32


def stata_cautions(poll: Poll) -> Iterator[str]:
    """Warn of each own question that would be exported under a name too long for Stata."""
    for question in poll.own_questions:
        column = f"q_{why_key(question.name) if question.recalls_choice else question.name}"
        if (excess := len(column) - LONGEST_NAME) > 0:
            yield (
                f"The column {column} is too long for Stata, which allows {LONGEST_NAME} "
                f"characters. If you use Stata, give that question a name of at most "
                f"{len(question.name) - excess} before anyone answers."
            )
