"""Screens outside any one participation."""

from collections.abc import Iterable, Sequence

from bot.polls.panels import Visitor
from bot.polls.poll import Poll
from bot.screen import Bold, Button, Code, Line, Screen, compose, in_rows
from bot.survey.screens.consent import language_buttons
from bot.survey.screens.ending import way_back
from locales import Translator, marked

COMMANDS = {
    "start": marked("Continue where you are"),
    "language": marked("Change the language"),
    "privacy": marked("What is kept about you"),
    "stop": marked("Leave the poll and end all messages"),
    "forget": marked("Erase your answers"),
    "help": marked("How this works"),
}
UNKNOWN_POLL = marked("This poll code is unknown. Check the link that you were given.")
EXPIRED_LINK = marked("This link has expired. Open the poll again from your panel's site.")
NEEDS_PANEL_ID = marked("Open this poll with the personal link from your panel.")
LINK_TAKEN = marked(
    "This personal link was already used from another Telegram account. Please continue there."
)
NO_POLL = marked("To take part in a poll, open the link that you were given.")
NOTHING_IN_HAND = marked("You are not in a poll right now. To go on, send /start")
EDITED_COMMAND = marked("An edited command does nothing. Send it as a new message.")
UNKNOWN_COMMAND = marked("I do not know that command. To go on, send /start")
RESEARCHERS_ONLY = marked("That is only for the researchers. To go on, send /start")
STOPPED = marked("I will send you no more messages. To come back, send /start")
FORGOTTEN = marked("Your answers and comments are erased.")
FAULT = marked("Something went wrong on our side. Your saved answers are safe. Please send /start")


def plain(text: str, words: Translator) -> Screen:
    return compose(words.gettext(text), words=words)


def _help_line(words: Translator, name: str) -> Line:
    """The command comes last: at the start of a right-to-left line its mark would be lost."""
    return f"{words.gettext(COMMANDS[name])}: {words.keep_commands(f'/{name}')}"


def help_page(words: Translator) -> Screen:
    about = words.gettext(
        "This bot runs research polls about budgets. You say how you would divide a budget, "
        "then choose between other ways to divide it. Read each option: many look alike."
    )
    return compose(about, [_help_line(words, name) for name in COMMANDS], words=words)


def privacy(words: Translator) -> Screen:
    return compose(
        Bold(words.gettext("What is kept about you")),
        words.gettext(
            "The bot keeps your Telegram account number, your language, the budget that you typed, "
            "your answers with their times, your comments, and what your panel sent about you, "
            "such as your panel id. It does not keep your name, username or phone number."
        ),
        words.gettext(
            "The researchers' files hold all this under a random code, without your account number."
        ),
        words.gettext(
            "If you erase your answers, only what prevents a second participation stays: your "
            "account number and code, your panel id, which polls you opened and how they ended, "
            "and whether you may join others. Files and backups already made are not changed."
        ),
        words.gettext("To erase your answers, send /forget"),
        words=words,
    )


def ask_forget(words: Translator, data: str) -> Screen:
    ask = words.gettext(
        "Erase your answers and comments in all polls? This cannot be undone, and you cannot take "
        "those polls again. If a panel pays you, return to it first."
    )
    yes, no = words.gettext("Yes, erase them"), words.gettext("No, keep them")
    return compose(ask, buttons=[[Button(yes, data), Button(no, "show")]], words=words)


def ask_language(words: Translator, offered: Iterable[str], participation: int | None) -> Screen:
    buttons = in_rows(language_buttons(offered, participation), 2)
    return compose("🌐 " + words.gettext("Choose a language."), buttons=buttons, words=words)


def offer(words: Translator, polls: Sequence[Poll]) -> Screen:
    titles = [poll.title(words.language) for poll in polls]
    rows = [
        [
            Button(
                title if titles.count(title) == 1 else f"{title} ({poll.code})", f"open:{poll.code}"
            )
        ]
        for poll, title in zip(polls, titles, strict=True)
    ]
    return compose(words.gettext("These polls are open to you:"), buttons=rows, words=words)


def closed(words: Translator, poll: Poll, visitor: Visitor) -> Screen:
    """To a panel, a closed poll is a full one."""
    back = way_back(*poll.panel.way_back("quota_full", visitor), words)
    text = words.gettext("This poll is closed. Thank you for your interest.")
    return compose(text, *back.blocks, buttons=back.buttons, words=words)


def whoami(words: Translator, user: int) -> Screen:
    return compose([words.gettext("Your Telegram id:"), Code(user)], words=words)


def private_only(words: Translator, username: str) -> Screen:
    button = Button(words.gettext("Open the chat"), url=f"https://t.me/{username}")
    return compose(words.gettext("I only work in a private chat."), buttons=[[button]], words=words)


def invitation(words: Translator, code: str) -> Screen:
    text = words.gettext("You asked to hear about new polls, and there is one for you.")
    return _unprompted(words, text, Button(words.gettext("See the poll"), f"open:{code}"))


def reminder(words: Translator, poll: Poll, participation: int) -> Screen:
    title = poll.title(words.language)
    text = words.gettext("You have not finished “{title}”. Your place is kept.", title=title)
    return _unprompted(words, text, Button(words.gettext("Continue"), f"resume:{participation}"))


def _unprompted(words: Translator, text: str, button: Button) -> Screen:
    way_out = words.gettext("For no more messages, send /stop")
    return compose(text, way_out, buttons=[[button]], words=words)
