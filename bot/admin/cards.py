"""A poll in a few lines."""

from bot.polls.links import start_link
from bot.polls.poll import Poll
from bot.problem import shorten
from bot.screen import Bold, Line, compose
from bot.storage.polls import StoredPoll
from bot.turn import Turn


def describe(poll: Poll) -> list[Line]:
    parameters = " ".join(f"{key}={as_word(v)}" for key, v in poll.method.parameters.items())
    lines: list[Line] = [
        f"Story: {poll.title()}",
        f"Issues: {', '.join(poll.issue_names())}",
        shorten(f"Strategy: {poll.method.name} {parameters}".strip(), 500),
        f"Questions: {poll.question_count}, with the two alertness checks",
        f"Languages: {', '.join(poll.offered)}",
        f"Quota: {poll.quota or 'none'}",
    ]
    if poll.panel.returns:
        lines.append(f"Returns to the panel: {', '.join(poll.panel.returns)}")
    if needed := poll.panel.needed_parameters:
        names = shorten(", ".join(needed), 200)
        lines.append(f"⚠ Only the web entry fills these in the return URLs: {names}")
    return lines


def as_word(value: object) -> str:
    """A parameter's value as it is typed after key=."""
    if isinstance(value, list | tuple):
        return ",".join(map(as_word, value))
    return str(value).lower()


def announce(turn: Turn, stored: StoredPoll, is_new: bool) -> None:
    code = stored.poll.code
    state = "open" if stored.is_open else "closed"
    heading = f"{code} is open" if is_new else f"{code} is changed, and {state}"
    link = start_link(turn.site.username, stored.link_code)
    turn.reply(
        compose(
            [Bold(heading), *describe(stored.poll)],
            ["The link for participants:", link],
            [f"Try it: /preview {code}", f"Results: /report {code}"],
        )
    )
