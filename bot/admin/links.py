"""/link: the link, its QR code and the forms that panels need."""

from io import BytesIO

import segno

from bot.admin.managing import named
from bot.messages import SendFile
from bot.polls.links import MAX_PAYLOAD, start_link
from bot.screen import Block, Bold, Code, compose
from bot.storage import polls
from bot.turn import Turn


def show_links(turn: Turn, code: str) -> None:
    stored = named(turn, code)[0]
    arms = polls.behind(turn.db, code)
    code = stored.link_code
    link = start_link(turn.site.username, code)
    caption = compose(
        link,
        "This link assigns people at random among the split's polls." if stored.split else None,
        "⚠ This poll needs a panel id: use a form below." if stored.poll.panel.require_id else None,
        None if any(arm.is_open for arm in arms) else f"⚠ {code} is closed.",
    )
    turn.outgoing.append(SendFile(turn.update.chat, f"{code}.png", turn.slow(_qr, link), caption))
    web_only = any(arm.poll.panel.needed_parameters for arm in arms)
    direct = [] if web_only else _direct_forms(link, code)
    turn.reply(compose(Bold("Links for panels"), *direct, _web_form(code, turn.site.web_url)))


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
