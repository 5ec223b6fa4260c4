"""Making, trying, opening and closing polls."""

from itertools import takewhile

from bot.envelopes import SendFile
from bot.errors import Problem
from bot.handlers.participant import admission
from bot.handlers.researcher import summary, wizard
from bot.handlers.turn import Turn
from bot.markup import Code, Line, compose
from bot.polls.paper import paper_polls
from bot.polls.reading.files import write_poll
from bot.polls.reading.one_line import changed_by_arguments, poll_from_arguments
from bot.polls.reading.validation import is_strategy_name
from bot.storage import polls
from bot.storage.naming import listing, named, one
from bot.survey.state import Outcome


def new_poll(turn: Turn, *arguments: str) -> None:
    """Open the poll that one line describes. With no arguments, begin the guided set-up."""
    if not arguments:
        return wizard.begin(turn)
    if len(arguments) < 3 or any("=" in word for word in arguments[:3]):
        raise Problem(
            "Send /newpoll alone to be guided, or give a code, a story and a strategy:\n"
            "/newpoll kl1 government model_comparison models=kl,l1 issues=4"
        )
    code, story, *rest = arguments
    name = list(takewhile(lambda word: "=" not in word, rest))  # "model comparison" is two words
    if not is_strategy_name("_".join(name)):
        name = rest[:1]
    poll = turn.slow(poll_from_arguments, code, story, "_".join(name), rest[len(name) :])
    return summary.announce(turn, polls.add(turn.db, poll, turn.update.at))


def copy(turn: Turn, code: str, new_code: str, *settings: str) -> None:
    """Open a poll with another's keys, but for those given."""
    poll = turn.slow(changed_by_arguments, one(turn.db, code).poll, settings, new_code)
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


def preview(turn: Turn, code: str) -> None:
    """Let the researcher take a poll without being counted."""
    admission.preview(turn, one(turn.db, code))


def close(turn: Turn, *words: str) -> None:
    """Let nobody new start these polls. With `final` after them, let nobody finish either."""
    ending = _final_words(turn)
    is_final = len(words) > len(ending) and [x.lower() for x in words[-len(ending) :]] == ending
    chosen = named(turn.db, words[: -len(ending)] if is_final else words)
    not_final = [stored for stored in chosen if not stored.is_final]
    under_way = sum(polls.begun(turn.db, stored.id)[Outcome.IN_PROGRESS] for stored in not_final)
    for stored in not_final:
        polls.set_open(turn.db, stored.id, False, is_final)
    if is_final or not not_final:
        news = f"Closed, and final: {listing(chosen)}. Nobody can start or finish."
        of_people: Line = f"Cut off in the middle: {under_way}. They are told when they next act."
    else:
        news = f"Closed: {listing(chosen)}. Nobody new can start; whoever has begun may finish."
        command = " ".join(["/close", *words, *ending])
        of_people = f"In the middle of it: {under_way}. To stop them too: ", Code(command)
    turn.reply(compose(news, of_people if under_way else None))


def _final_words(turn: Turn) -> list[str]:
    """What makes a close final. Where "final" names a poll, it has to be said twice."""
    is_taken = polls.resolve_link(turn.db, "final") or polls.beginning_with(turn.db, "final_")
    return ["final", "final"] if is_taken else ["final"]


def reopen(turn: Turn, *codes: str) -> None:
    """Let people start these polls again, unless they are final or hold simulated answers."""
    chosen = named(turn.db, codes)
    if final := [stored for stored in chosen if stored.is_final]:
        raise Problem(
            f"{listing(final)} was closed as final, and stays closed. "
            "To ask again, make a new poll from it: /copy CODE NEWCODE"
        )
    real = [stored for stored in chosen if not stored.simulated]
    simulated = [stored for stored in chosen if stored.simulated]
    for stored in real:
        polls.set_open(turn.db, stored.id, True)
    turn.reply(
        compose(
            f"Open: {listing(real)}." if real else None,
            f"⚠ {listing(simulated)} holds simulated answers, and stays closed. "
            "For real people, make a new poll from it: /copy CODE NEWCODE"
            if simulated
            else None,
        )
    )
