"""/link, and the line in other replies that says how people get in."""

from collections.abc import Sequence
from io import BytesIO

import segno

from bot.envelopes import SendFile
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Code, Line, compose
from bot.polls.parts.links import MAX_PAYLOAD, start_link
from bot.storage.records import naming, polls, tickets
from bot.storage.records.polls import StoredPoll

_LINKS_IN_A_MESSAGE = 25


def way_in(turn: Turn, arms: Sequence[StoredPoll]) -> list[Line]:
    """Give the link to a poll or a split, unless it would turn everyone away."""
    code = arms[0].link_code
    if tickets.required(turn.db, arms):
        return [f"Only a ticket gets anyone in. For the unused ones: /tickets {code}"]
    if polls.needs_id(arms):
        return [f"People need a panel id to get in. For your panel's link: /link {code}"]
    link = start_link(turn.site.username, code)
    if arms[0].poll.is_decision:
        return ["Anyone with this link can vote:", link, f"For members only: /tickets {code}"]
    return ["The link for participants:", link]


def show_links(turn: Turn, word: str) -> None:
    """Send one link with its QR code and its forms for panels, or a list of several links."""
    codes = list(dict.fromkeys(stored.link_code for stored in naming.named(turn.db, [word])))
    if len(codes) == 1:
        return _show_forms(turn, codes[0])
    entries = [_list_entry(turn, code) for code in codes]
    for start in range(0, len(entries), _LINKS_IN_A_MESSAGE):
        batch = entries[start : start + _LINKS_IN_A_MESSAGE]
        turn.reply(compose(*batch, "For a QR code, or a panel's form of a link: /link CODE"))
    return None


def _list_entry(turn: Turn, code: str) -> list[Line]:
    arms = polls.resolve_link(turn.db, code)
    state = "" if any(arm.is_open for arm in arms) else " (closed)"
    link = start_link(turn.site.username, code)
    if tickets.required(turn.db, arms):
        return [(Bold(code), state), *way_in(turn, arms)]
    if polls.needs_id(arms):
        return [(Bold(code), f"{state}, with each person's id:"), Code(f"{link}-PANELID")]
    return [(Bold(code), state), link]


def _show_forms(turn: Turn, code: str) -> None:
    arms = polls.resolve_link(turn.db, code)
    if tickets.required(turn.db, arms):
        turn.reply(compose(way_in(turn, arms)))
        return
    link = start_link(turn.site.username, code)
    notes = [
        "This link assigns people at random among the split's polls." if arms[0].split else None,
        None if any(arm.is_open for arm in arms) else f"⚠ {code} is closed.",
    ]
    if polls.needs_id(arms):
        notes.append("A link without a panel id is turned away, so there is no QR code.")
    else:
        picture = turn.slow(_qr, link)
        caption, notes = compose(link, *notes), []
        turn.outgoing.append(SendFile(turn.update.chat, f"{code}.png", picture, caption))
        if arms[0].poll.is_decision:  # a club has no panel
            return
    web_only = any(arm.poll.panel.needed_parameters for arm in arms)
    direct = [] if web_only else _direct_forms(link, code)
    turn.reply(
        compose(Bold("Links for panels"), *direct, _web_form(code, turn.site.web_url), *notes)
    )


def _qr(link: str) -> bytes:
    picture = BytesIO()
    segno.make_qr(link, error="m").save(picture, kind="png", scale=12)
    return picture.getvalue()


def _direct_forms(link: str, code: str) -> list[Block]:
    room = MAX_PAYLOAD - len(code) - 1
    return [
        ["Prolific:", Code(link + "-{{%PROLIFIC_PID%}}")],
        ["SONA:", Code(link + "-%SURVEY_CODE%")],
        [f"Any id of up to {room} letters, digits, _ and -:", Code(link + "-PANELID")],
    ]


def _web_form(code: str, web_url: str | None) -> Block:
    if web_url is None:
        return (
            "Panel4All, and any panel that adds parameters to a link, needs the web entry: "
            "set BUDGETPOLL_PORT and BUDGETPOLL_PUBLIC_URL."
        )
    return ["Panel4All, and any panel that adds parameters:", Code(f"{web_url}/p/{code}")]
