"""Every researchers' command and every button of the console, written once.

The runner, the menu, /help, the pickers and the console all read these tables. To add a command,
write its handler in the folder of its task and give it a row in TASKS. To give it a button, add a
`Key` to one of the screens.
"""

from collections.abc import Callable, Sequence

from bot.envelopes import SetMenu
from bot.handlers.researcher import wizard
from bot.handlers.researcher.base.arguments import with_free_text, with_settings
from bot.handlers.researcher.base.command import Command, Key, Role, always
from bot.handlers.researcher.console import help, listing, screens
from bot.handlers.researcher.editing import changing
from bot.handlers.researcher.editing import screens as edit
from bot.handlers.researcher.ending import closing, deleting
from bot.handlers.researcher.hosting import access, backup, selftest
from bot.handlers.researcher.opening import creating, trying
from bot.handlers.researcher.people import blocking, exclusions, paying, showing
from bot.handlers.researcher.recruiting import invitations, links, splits, tickets
from bot.handlers.researcher.results import reports, status
from bot.handlers.turn import Turn
from bot.markup import Button
from bot.storage import naming
from bot.storage.polls import StoredPoll
from bot.storage.tickets import required as needs_tickets


def _is_open(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return any(stored.is_open for stored in chosen)


def _can_reopen(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    is_shut = any(not stored.is_open and not stored.simulated for stored in chosen)
    return is_shut and not any(stored.is_final for stored in chosen)


def _is_not_final(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return any(not stored.is_final and not stored.simulated for stored in chosen)


def _is_vote(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return all(stored.poll.is_decision for stored in chosen)


def _is_study(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return not _is_vote(turn, chosen)


def _is_several(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return len(chosen) > 1


def _has_tickets(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return len({stored.link_code for stored in chosen}) == 1 and needs_tickets(turn.db, chosen)


def _has_link(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return not _has_tickets(turn, chosen)


def _may_get_tickets(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    is_one_link = len({stored.link_code for stored in chosen}) == 1
    return is_one_link and _has_link(turn, chosen) and _is_not_final(turn, chosen)


POLL_SCREEN = (
    Key("Link", "link", when=_has_link),
    Key("Tickets", "tickets", when=_has_tickets),
    Key("Report", "reports"),
    Key("People", "show"),
    Key("Edit", "edit"),
    Key("Close", "close", when=_is_study),
    Key("End the vote", "close_final", when=_is_vote),
    Key("Open again", "open"),
    Key("More", "more"),
)
REPORT_SCREEN = (
    Key("Full report", "report"),
    Key("Public archive", "report", "public"),
    Key("Compare the polls", "compare", when=_is_several),
)
MORE_SCREEN = (
    Key("Status in full", "status"),
    Key("Each poll", "each", when=_is_several),
    Key("Preview", "preview"),
    Key("Printout", "printout"),
    Key("Copy", "copy"),
    Key("File", "file"),
    Key("Make tickets", "tickets", when=_may_get_tickets),
    Key("Invite", "invite", when=_is_study),
    Key("Close for good", "close_final", when=_is_study),
    Key("Delete", "delete"),
)


def _screen(
    show: Callable[[Turn, str, list[Button]], None], keys: Sequence[Key], leads_back: bool = True
) -> Command:
    """The command that shows a screen of the console, with those of its keys that apply now."""

    def run(turn: Turn, word: str) -> None:
        word, chosen = word.lower(), naming.named(turn.db, [word])
        buttons = [
            Button(key.label, f"/{key.command} {word} {key.ending}".strip())
            for key in keys
            if COMMANDS[key.command].suits(turn, chosen) and key.when(turn, chosen)
        ]
        show(turn, word, buttons)

    return Command(run, "POLLS", most=1, applies=always, leads_back=leads_back)


def _or_people(run: Callable[..., None]) -> Callable[..., None]:
    """A handler that needs people. Given only their poll, it lists them to tap."""
    return lambda turn, word, *who: run(turn, word, *who) if who else showing.show(turn, word)


_AMONG = "among CODE [SCORE>=VALUE]"
TASKS = {
    "Open a poll": {
        "newpoll": Command(
            lambda turn, *words: creating.new_poll(turn, *words) if words else wizard.begin(turn),
            "[CODE STORY STRATEGY key=value ...]",
            "Open a poll",
            read=with_settings,
            leads_back=False,
        ),
        "setup_step": Command(wizard.tapped, least=2, most=2, leads_back=False),
        "cancel": Command(wizard.cancel, "", "Drop the poll being set up", most=0),
        "paper": Command(
            creating.open_paper,
            "[STORY [ISSUES]] [key=value ...]",
            "Open the paper's polls",
            read=with_settings,
        ),
        "copy": Command(
            changing.copy,
            "CODE NEWCODE [key=value ...]",
            "Start afresh from a poll",
            applies=always,
            one_poll=True,
            read=with_settings,
            leads_back=False,
        ),
    },
    "Try it and mend it": {
        "preview": Command(
            trying.preview,
            "CODE",
            "Take a poll without being counted",
            most=1,
            applies=always,
            one_poll=True,
            leads_back=False,
        ),
        "printout": Command(
            trying.send_printout,
            "CODE",
            "Get every screen, to print",
            most=1,
            applies=always,
            one_poll=True,
        ),
        "edit": Command(edit.show, "POLLS", "Change a text or a setting", most=3, applies=always),
        "edit_key": Command(edit.type_value, least=3, most=4, applies=always),
        "edit_choice": Command(edit.tap_value, least=4, most=4, applies=always),
        "set": Command(
            lambda turn, word, *keys: (changing.change if keys else edit.show)(turn, word, *keys),
            "POLLS key=value ...",
            "Change polls",
            applies=always,
            read=with_settings,
        ),
        "file": Command(
            creating.send_file,
            "CODE",
            "Get a poll as a file",
            most=1,
            applies=always,
            one_poll=True,
        ),
    },
    "Bring people in": {
        "link": Command(
            links.show_links, "POLLS", "Get a poll's link and QR code", most=1, applies=always
        ),
        "tickets": Command(
            tickets.run,
            "CODE [NUMBER | revoke NUMBERS]",
            "Get or withdraw single-use links, for members",
            applies=always,
        ),
        "split": Command(
            splits.split, "NEWCODE POLLS ...", "Make one link for several polls", leads_back=False
        ),
        "invite": Command(
            invitations.invite, f"CODE {_AMONG}", "Invite past participants", applies=_is_open
        ),
    },
    "Watch": {
        "polls": Command(listing.show_polls, "[TEXT]", "Your polls", most=1, leads_back=False),
        "poll": _screen(screens.show_poll, POLL_SCREEN, leads_back=False),
        "more": _screen(screens.show_more, MORE_SCREEN),
        "each": Command(screens.show_each, "POLLS", most=1, applies=_is_several),
        "status": Command(status.status, "POLLS ...", "See how a poll is going", applies=always),
    },
    "People": {
        "show": Command(
            showing.show, "POLLS [WHO]", "See one person's answers", most=2, applies=always
        ),
        "answers": Command(showing.send_page, least=2, most=2, applies=always),
        "leave_out": Command(exclusions.leave_out, least=2, most=3, applies=always),
        "keep_out": Command(blocking.keep_out, least=2, most=2, applies=always),
        "pay": Command(paying.pay, "POLLS ...", "List the panel ids, for paying", applies=always),
        "exclude": Command(
            _or_people(exclusions.exclude),
            "POLLS WHO, ... [REASON]",
            "Leave people out of the results",
            applies=always,
            read=with_free_text,
        ),
        "include": Command(
            _or_people(exclusions.include), "POLLS WHO, ...", "Count people again", applies=always
        ),
        "block": Command(blocking.block, "WHO ...", "Keep people out of polls", least=1, most=50),
        "unblock": Command(blocking.unblock, "WHO ...", "Let people in again", least=1, most=50),
        "blocked": Command(blocking.show_blocked, "[TEXT]", "List who is kept out", most=1),
    },
    "Results": {
        "reports": _screen(screens.show_reports, REPORT_SCREEN),
        "report": Command(
            reports.report,
            f"POLLS ... [public] [by QUESTION] [{_AMONG}]",
            "Get the results",
            applies=always,
        ),
        "compare": Command(
            reports.compare, f"POLLS ... [{_AMONG}]", "Set polls side by side", applies=always
        ),
    },
    "End": {
        "close": Command(closing.close, "POLLS ... [final]", "Take nobody new", applies=_is_open),
        "close_final": Command(closing.plan_final, "POLLS ...", applies=_is_not_final),
        "open": Command(closing.reopen, "POLLS ...", "Take people again", applies=_can_reopen),
        "delete": Command(
            deleting.plan_delete,
            "POLLS ...",
            "Delete polls and their data",
            applies=always,
            role=Role.OWNER,
        ),
    },
    "The bot": {
        "researchers": Command(
            lambda turn, *arguments: access.researchers(turn, menu(), *arguments),
            "[add|remove TELEGRAM_ID]",
            "List, add or remove researchers",
            most=2,
            role=Role.OWNER_TO_CHANGE,
        ),
        "backup": Command(backup.run, "", "Get a copy of the database", most=0, role=Role.OWNER),
        "selftest": Command(
            lambda turn, *arguments: selftest.run(turn, menu(), *arguments),
            summary="Check that Telegram takes every kind of message",
            most=1,
        ),
    },
}
COMMANDS = {name: command for task in TASKS.values() for name, command in task.items()}
# What a poll file runs. Its arguments are no words, so it can be neither typed nor tapped.
FILE = Command(changing.replace, leads_back=False)
_MENU = ("polls", "newpoll", "status", "link", "preview", "report", "pay", "close")


def menu() -> tuple[tuple[str, str], ...]:
    """A researcher's menu: the everyday commands, each with its summary."""
    return (*((name, COMMANDS[name].summary) for name in _MENU), ("help", "All the commands"))


def show_help(turn: Turn, word: str = "") -> None:
    """List the commands, or tell of one."""
    turn.reply(help.about(COMMANDS, word) if word else help.overview(TASKS))
    set_menu(turn)


def set_menu(turn: Turn) -> None:
    """Give this chat the researchers' menu, which Telegram takes only once the bot has met it."""
    turn.outgoing.append(SetMenu(turn.update.chat, menu()))
