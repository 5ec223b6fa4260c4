"""Screens outside any one participation."""

from collections.abc import Iterable, Sequence

from bot.markup import Bold, Button, Code, Line, Screen, compose, in_rows
from bot.polls.parts.panels import Visitor
from bot.polls.poll import Poll
from bot.survey.screens.consent import language_buttons
from bot.survey.screens.ending import way_back
from locales import Translator, marked

COMMANDS = {
    "start": marked("Continue where you are"),
    "language": marked("Change the language"),
    "text": marked("Switch between pictures and text"),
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
NEEDS_TICKET = marked(
    "Only a personal link opens this poll. Please use the one that you were sent."
)
TICKET_USED = marked(
    "This personal link has already been used. If that was not you, tell whoever sent it to you."
)
TICKET_REVOKED = marked("This personal link was withdrawn. Ask whoever sent it for a new one.")
HAS_VOTED = marked(
    "This Telegram account has already voted. The link that you just opened is still unused, "
    "and another person can use it."
)
HAS_JOINED = marked(
    "This Telegram account has already joined the poll. The link that you just opened is still "
    "unused, and another person can use it. To go on, send /start"
)
NO_POLL = marked("To take part in a poll, open the link that you were given.")
NOT_IN_A_POLL = marked("You are not in a poll right now. To go on, send /start")
EDITED_COMMAND = marked("An edited command does nothing. Send it as a new message.")
UNKNOWN_COMMAND = marked("I do not know that command. To go on, send /start")
RESEARCHERS_ONLY = marked("That is only for those who run the polls. To go on, send /start")
STOPPED = marked("I will send you no more messages. To come back, send /start")
AS_TEXT = marked("Questions now come as text. For pictures again, send /text")
AS_PICTURES = marked("Questions now come as pictures. For text again, send /text")
ONLY_TEXT = marked("This poll's questions always come as text. To go on, send /start")
FORGOTTEN = marked("Your answers and comments are erased.")
FAULT = marked("Something went wrong on our side. Your saved answers are safe. Please send /start")


def plain(text: str, translator: Translator) -> Screen:
    """Translate a message of the catalogs into a screen without buttons."""
    return compose(translator.gettext(text), translator=translator)


def _help_line(translator: Translator, name: str) -> Line:
    """The command comes last: at the start of a right-to-left line its mark would be lost."""
    return f"{translator.gettext(COMMANDS[name])}: {translator.keep_commands(f'/{name}')}"


def help_page(translator: Translator) -> Screen:
    """Say what the bot does, and list a participant's commands."""
    about = translator.gettext(
        "This bot asks how you would divide a budget. Some polls then ask you to choose between "
        "other ways to divide it. Read each option: many look alike."
    )
    return compose(
        about, [_help_line(translator, name) for name in COMMANDS], translator=translator
    )


def privacy(translator: Translator, with_panel: bool = True) -> Screen:
    """Say what is kept. A club's member has no panel, and would only wonder at the word."""
    from_panel = translator.gettext(
        "It also keeps what your panel sent about you. Your panel id stays even if you erase "
        "your answers."
    )
    return compose(
        Bold(translator.gettext("What is kept about you")),
        translator.gettext(
            "The bot keeps your Telegram id, your language, the budget that you typed, "
            "your answers with their times, and your comments. "
            "It does not keep your name, username or phone number."
        ),
        from_panel if with_panel else None,
        translator.gettext(
            "If a poll asks about you, such as your age or your views, those answers are kept too. "
            "If you erase your answers, they go too."
        ),
        translator.gettext(
            "Those who run the poll get all this under a random code, without your Telegram id."
        ),
        translator.gettext(
            "If you erase your answers, only what prevents a second participation stays: your "
            "Telegram id and random code, which polls you opened and how they ended, "
            "and whether you may join others."
        ),
        translator.gettext(
            "Erased answers stay in the bot's daily backups until seven newer ones are made, which "
            "takes a week while it runs. They also stay in files that were already downloaded."
        ),
        translator.gettext("To erase your answers, send /forget"),
        translator=translator,
    )


def ask_forget(translator: Translator, data: str, with_panel: bool = True) -> Screen:
    """Ask whether to erase everything. The button that says yes carries `data`."""
    ask = translator.gettext(
        "Erase your answers and comments in all polls? This cannot be undone, and you cannot take "
        "those polls again."
    )
    if with_panel:
        ask += " " + translator.gettext("If a panel pays you, return to it first.")
    yes, no = translator.gettext("Yes, erase them"), translator.gettext("No, keep them")
    return compose(ask, buttons=[[Button(yes, data), Button(no, "show")]], translator=translator)


def ask_language(
    translator: Translator, offered: Iterable[str], participation: int | None
) -> Screen:
    """Ask which of the offered languages to use."""
    buttons = in_rows(language_buttons(offered, participation), 2)
    return compose(
        "🌐 " + translator.gettext("Choose a language."), buttons=buttons, translator=translator
    )


def offer(translator: Translator, polls: Sequence[Poll]) -> Screen:
    """Offer these polls as buttons. Those with the same title show their codes too."""
    titles = [poll.title(translator.language) for poll in polls]
    rows = [
        [
            Button(
                title if titles.count(title) == 1 else f"{title} ({poll.code})", f"open:{poll.code}"
            )
        ]
        for poll, title in zip(polls, titles, strict=True)
    ]
    return compose(
        translator.gettext("These polls are open to you:"), buttons=rows, translator=translator
    )


def closed(translator: Translator, poll: Poll, visitor: Visitor, cut_off: bool = False) -> Screen:
    """Say that a poll is closed, also to someone `cut_off` in it. To a panel it is a full one."""
    back = way_back(*poll.panel.way_back("quota_full", visitor), translator)
    text = translator.gettext("This poll is closed. Thank you for your interest.")
    if cut_off:
        text = translator.gettext(
            "This poll was closed before you finished, so your answers do not count. Sorry."
        )
    return compose(text, *back.blocks, buttons=back.buttons, translator=translator)


def whoami(translator: Translator, user: int) -> Screen:
    """Tell a person their Telegram id."""
    return compose([translator.gettext("Your Telegram id:"), Code(user)], translator=translator)


def private_only(translator: Translator, username: str) -> Screen:
    """Answer a group with a button to the private chat."""
    button = Button(translator.gettext("Open the chat"), url=f"https://t.me/{username}")
    return compose(
        translator.gettext("I only work in a private chat."),
        buttons=[[button]],
        translator=translator,
    )


def invitation(translator: Translator, code: str) -> Screen:
    """Invite a past participant to the poll with this code."""
    text = translator.gettext("You asked to hear about new polls, and there is one for you.")
    return _unprompted(translator, text, Button(translator.gettext("See the poll"), f"open:{code}"))


def reminder(translator: Translator, poll: Poll, participation: int) -> Screen:
    """Remind someone of an unfinished poll, with a button to go on."""
    title = poll.title(translator.language)
    text = translator.gettext("You have not finished “{title}”. You can go on now.", title=title)
    return _unprompted(
        translator, text, Button(translator.gettext("Continue"), f"resume:{participation}")
    )


def _unprompted(translator: Translator, text: str, button: Button) -> Screen:
    way_out = translator.gettext("For no more messages, send /stop")
    return compose(text, way_out, buttons=[[button]], translator=translator)
