"""Making, changing, opening and closing polls."""

from bot.admin import cards, setup
from bot.messages import SendFile
from bot.participants import admission
from bot.polls.files import check_file_size, read_poll, write_poll
from bot.polls.one_line import changed_by_words, poll_from_words
from bot.polls.paper import paper_polls
from bot.problem import Problem
from bot.screen import Bold, Code, Line, compose
from bot.storage import polls
from bot.storage.polls import StoredPoll
from bot.turn import Turn


def new_poll(turn: Turn, *words: str) -> None:
    if not words:
        return setup.begin(turn)
    if len(words) < 3 or any("=" in word for word in words[:3]):
        raise Problem(
            "Send /newpoll alone to be guided, or give a code, a story and a strategy:\n"
            "/newpoll kl1 government model_comparison models=kl,l1 issues=4"
        )
    poll = turn.slow(poll_from_words, words[0], words[1], words[2], words[3:])
    return cards.announce(turn, polls.add(turn.db, poll, turn.update.at))


def take_file(turn: Turn) -> None:
    check_file_size(turn.update.size)
    poll = turn.slow(read_poll, turn.awaited(turn.site.download, turn.update.text))
    cards.announce(turn, *polls.add_or_change(turn.db, poll, turn.update.at))


def send_file(turn: Turn, code: str) -> None:
    poll = polls.require(turn.db, code).poll
    caption = compose("Send it back edited to change this poll, or with a new code to copy it.")
    content = write_poll(poll).encode()
    turn.outgoing.append(SendFile(turn.update.chat, f"{poll.code}.toml", content, caption))


def change(turn: Turn, code: str, *words: str) -> None:
    stored = polls.require(turn.db, code)
    poll = turn.slow(changed_by_words, stored.poll, words)
    cards.announce(turn, polls.change(turn.db, stored, poll), stored.poll)


def open_paper(turn: Turn, story: str = "government", issues: str = "3") -> None:
    lines: list[Line] = []
    for poll in turn.slow(paper_polls, story, issues):
        if polls.behind(turn.db, poll.code):
            lines.append((Code(poll.code), " was there already"))
        else:
            polls.add(turn.db, poll, turn.update.at)
            lines.append((Code(poll.code), f" {poll.method.name}"))
    turn.reply(compose(Bold("The paper's polls are open"), lines, "For a poll's link: /link CODE"))


def preview(turn: Turn, code: str) -> None:
    admission.preview(turn, polls.require(turn.db, code))


def close(turn: Turn, code: str) -> None:
    codes = _set_open(turn, code, is_open=False)
    turn.reply(compose(f"Closed: {codes}. Nobody new can start; whoever has begun may finish."))


def reopen(turn: Turn, code: str) -> None:
    turn.reply(compose(f"Open: {_set_open(turn, code, is_open=True)}."))


def named(turn: Turn, code: str) -> list[StoredPoll]:
    """A poll, or the polls of a split."""
    return polls.arms(turn.db, code) or [polls.require(turn.db, code)]


def _set_open(turn: Turn, code: str, is_open: bool) -> str:
    chosen = named(turn, code)
    for stored in chosen:
        if stored.simulated and is_open:
            raise Problem(
                f"{stored.poll.code} holds simulated answers. Copy it with /file instead."
            )
        polls.set_open(turn.db, stored.id, is_open)
    return ", ".join(stored.poll.code for stored in chosen)
