"""Every researchers' command and every button of the console, written once.

The runner, the menu, /help, the pickers and the console all read these tables. To add a command,
write its handler in the folder of its task and give it a row in TASKS. To give it a button, add a
`Key` to one of the screens.
"""

from collections.abc import Callable, Sequence

from bot.envelopes import SetMenu
from bot.handlers.researcher import wizard
from bot.handlers.researcher.base.arguments import with_free_text, with_settings
from bot.handlers.researcher.base.command import Command, Handler, Key, Role
from bot.handlers.researcher.console import help, listing, screens
from bot.handlers.researcher.editing import changing
from bot.handlers.researcher.editing import screens as edit
from bot.handlers.researcher.ending import closing, deleting
from bot.handlers.researcher.hosting import access, backup, selftest
from bot.handlers.researcher.opening import creating, planning, trying
from bot.handlers.researcher.people import blocking, exclusions, paying, showing
from bot.handlers.researcher.recruiting import invitations, links, splits, tickets
from bot.handlers.researcher.results import reports, status
from bot.handlers.turn import Turn
from bot.markup import Button
from bot.storage.records import naming
from bot.storage.records.polls import StoredPoll
from bot.storage.records.tickets import required as needs_tickets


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


def _asks_questions(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return any(stored.poll.strategy_table["name"] != "ideal_only" for stored in chosen)


def _is_several(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return len(chosen) > 1


def _has_tickets(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return naming.is_one_link(chosen) and needs_tickets(turn.db, chosen)


def _has_link(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return not _has_tickets(turn, chosen)


def _may_get_tickets(turn: Turn, chosen: Sequence[StoredPoll]) -> bool:
    return naming.is_one_link(chosen) and _has_link(turn, chosen) and _is_not_final(turn, chosen)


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
    Key("Full report", "report", when=_is_study),
    Key("The result", "report", when=_is_vote),
    Key("Public archive", "report", "public"),
    Key("Compare the polls", "compare", when=_is_several),
)
MORE_SCREEN = (
    Key("Status in full", "status"),
    Key("Each poll", "each", when=_is_several),
    Key("Preview", "preview"),
    Key("Plan", "plan"),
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
            if (command := COMMANDS[key.command]).allows(turn)
            if command.applies(turn, chosen) and key.when(turn, chosen)
        ]
        show(turn, word, buttons)

    return Command(run, "POLLS", leads_back=leads_back)


def _or_show(run: Handler, show: Handler) -> Handler:
    """A handler that, given nothing but its polls, shows the screen from which to go on."""
    return lambda turn, word, *rest: run(turn, word, *rest) if rest else show(turn, word)


_AMONG, _KEYS = "among CODE [SCORE>=VALUE]", "key=value ..."
TASKS = {
    "Open a poll": {
        "newpoll": Command(
            lambda turn, *words: creating.new_poll(turn, *words) if words else wizard.begin(turn),
            f"[CODE STORY STRATEGY {_KEYS}]",
            "Open a poll",
            read=with_settings,
            leads_back=False,
        ),
        "setup_step": Command(wizard.tapped, leads_back=False),
        "cancel": Command(wizard.cancel, "", "Drop the poll being set up"),
        "paper": Command(
            creating.open_paper,
            f"[STORY [ISSUES]] [{_KEYS}]",
            "Open the paper's polls",
            read=with_settings,
        ),
        "copy": Command(
            changing.copy,
            f"CODE NEWCODE [{_KEYS}]",
            "Start afresh from a poll",
            read=with_settings,
            leads_back=False,
        ),
    },
    "Try it and mend it": {
        "preview": Command(trying.preview, "CODE", "Try a poll, uncounted", leads_back=False),
        "plan": Command(
            planning.plan,
            "CODE [models=kl=7,l1=3] [crowd=imprecise]",
            "Find how many people you need",
            _asks_questions,
            read=with_settings,
        ),
        "printout": Command(trying.send_printout, "CODE [LANGUAGE]", "Get every screen, to print"),
        "edit": Command(edit.show, "POLLS", "Change a text or a setting"),
        "edit_key": Command(edit.type_value, "POLLS KEY LANGUAGE [VALUE]"),
        "edit_choice": Command(edit.tap_value, "POLLS KEY LANGUAGE CHOICE"),
        "set": Command(
            _or_show(changing.change, edit.show),
            f"POLLS {_KEYS}",
            "Change polls in one line",
            read=with_settings,
        ),
        "file": Command(creating.send_file, "CODE", "Get a poll as a file"),
    },
    "Bring people in": {
        "link": Command(links.show_links, "POLLS", "Get a poll's link and QR code"),
        "tickets": Command(tickets.run, "LINK [NUMBER | revoke NUMBERS]", "Get single-use links"),
        "more_tickets": Command(tickets.more, "LINK [NUMBER]"),
        "split": Command(
            splits.split, "NEWCODE POLLS ...", "Make one link for several polls", leads_back=False
        ),
        "invite": Command(
            invitations.invite, f"LINK {_AMONG}", "Invite past participants", invitations.can_invite
        ),
    },
    "Watch, and get the results": {
        "polls": Command(listing.show_polls, "[TEXT]", "Your polls", leads_back=False),
        "poll": _screen(screens.show_poll, POLL_SCREEN, leads_back=False),
        "more": _screen(screens.show_more, MORE_SCREEN),
        "reports": _screen(screens.show_reports, REPORT_SCREEN),
        "each": Command(screens.show_each, "POLLS"),
        "status": Command(status.status, "POLLS ...", "See how a poll is going"),
        "report": Command(
            reports.report, f"POLLS ... [public] [by QUESTION] [{_AMONG}]", "Get the results"
        ),
        "compare": Command(reports.compare, f"POLLS ... [{_AMONG}]", "Set polls side by side"),
    },
    "People": {
        "show": Command(showing.show, "POLLS [WHO]", "See one person's answers"),
        "answers": Command(showing.send_page, "POLLS WHO"),
        "leave_out": Command(exclusions.leave_out, "POLLS WHO [REASON]"),
        "keep_out": Command(blocking.keep_out, "POLLS WHO"),
        "pay": Command(paying.pay, "POLLS ...", "List the panel ids, for paying"),
        "exclude": Command(
            _or_show(exclusions.exclude, showing.show),
            "POLLS WHO, ... [REASON]",
            "Leave people out of the results",
            read=with_free_text,
        ),
        "include": Command(
            _or_show(exclusions.include, showing.show), "POLLS WHO, ...", "Count people again"
        ),
        "block": Command(blocking.block, "WHO ...", "Keep people out of polls"),
        "unblock": Command(blocking.unblock, "WHO ...", "Let people in again"),
        "blocked": Command(blocking.show_blocked, "[TEXT]", "List who is kept out"),
    },
    "End": {
        "close": Command(closing.close, "POLLS ... [final]", "Take nobody new", _is_open),
        "close_final": Command(closing.plan_final, "POLLS ...", applies=_is_not_final),
        "open": Command(closing.reopen, "POLLS ...", "Take people again", _can_reopen),
        "delete": Command(
            deleting.plan_delete, "POLLS ...", "Delete polls and their data", role=Role.OWNER
        ),
    },
    "The bot": {
        "researchers": Command(
            lambda turn, verb="", who="": access.researchers(turn, menu(), verb, who),
            "[add|remove TELEGRAM_ID]",
            "List, add or remove researchers",
            role=Role.OWNER_TO_CHANGE,
        ),
        "backup": Command(backup.run, "", "Get a copy of the database", role=Role.OWNER),
        "selftest": Command(
            lambda turn, button="": selftest.run(turn, menu(), button),
            summary="Check that Telegram takes every kind of message",
        ),
    },
}
COMMANDS = {name: command for task in TASKS.values() for name, command in task.items()}
# What a poll file runs. Its arguments are no words, so it can be neither typed nor tapped.
FILE = Command(changing.replace, leads_back=False)
_MENU = ("polls", "newpoll", "status", "edit", "link", "preview", "report", "pay", "close")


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
