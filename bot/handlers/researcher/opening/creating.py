"""Making polls: from one line, or as in the paper."""

from itertools import takewhile

from bot.envelopes import SendFile
from bot.errors import Problem
from bot.handlers.researcher.opening import summary
from bot.handlers.turn import Turn
from bot.markup import compose
from bot.polls.paper import paper_polls
from bot.polls.reading.files import write_poll
from bot.polls.reading.one_line import poll_from_arguments
from bot.polls.reading.validation import is_strategy_name
from bot.storage.records import polls
from bot.storage.records.naming import one


def new_poll(turn: Turn, *arguments: str) -> None:
    """Open the poll that one line describes."""
    if len(arguments) < 3 or any("=" in word for word in arguments[:3]):
        raise Problem(
            "Send /newpoll alone to be guided, or give a code, a story and a strategy:\n"
            "/newpoll kl1 government model_comparison models=kl,l1 normalization=fair"
        )
    code, story, *rest = arguments
    name = list(takewhile(lambda word: "=" not in word, rest))  # "model comparison" is two words
    if not is_strategy_name("_".join(name)):
        name = rest[:1]
    poll = turn.slow(poll_from_arguments, code, story, "_".join(name), rest[len(name) :])
    summary.announce(turn, polls.add(turn.db, poll, turn.update.at))


def send_file(turn: Turn, code: str) -> None:
    """Send a poll as a poll file."""
    poll = one(turn.db, code).poll
    caption = compose(
        "Send it back edited to change this poll, or with a new code to open another."
    )
    content = write_poll(poll).encode()
    turn.outgoing.append(SendFile(turn.update.chat, f"{poll.code}.toml", content, caption))


def open_paper(turn: Turn, *arguments: str) -> None:
    """Open the paper's polls. A story and a number of issues may come before the keys."""
    words = [word for word in arguments[:2] if "=" not in word]
    issues = next(filter(str.isdecimal, words), "3")
    stories = [word for word in words if word != issues] or ["government"]
    if len(stories) > 1:
        raise Problem("Give a story and a number of issues: /paper government 3 quota=30")
    keys = [word for word in arguments if word not in words]
    summary.open_paper(turn, turn.slow(paper_polls, stories[0], issues, keys))
