"""What Telegram shows of the bot in each language: its command menu and its description."""

from functools import partial

from telegram import Bot, BotCommandScopeAllPrivateChats

from bot.chat.client import retry
from bot.errors import shorten
from bot.runtime.floods import FloodWaits
from bot.survey.screens.general import COMMANDS
from locales import DEFAULT_LANGUAGE, Translator, languages, marked, translator_for

_MAX_COMMAND_TEXT, _MAX_DESCRIPTION = 256, 512  # a researcher's own catalog may exceed them
# Translators: shown in an empty chat, above Telegram's own Start button. At most 512 characters.
DESCRIPTION = marked(
    "This bot asks how you would divide a budget. Some polls then ask you to choose between "
    "other ways to divide it. To begin, tap the button below."
)


async def publish_menus(bot: Bot, floods: FloodWaits) -> None:
    """Set the participants' command menu in each language, in private chats alone."""
    private = BotCommandScopeAllPrivateChats()
    for code, translator in _translators().items():
        commands = [
            (name, shorten(translator.gettext(text), _MAX_COMMAND_TEXT))
            for name, text in COMMANDS.items()
        ]
        await retry(partial(bot.set_my_commands, commands, private, code), floods, "nobody")
        # Until 0.3.0 the menu was set for every chat, and Telegram keeps it.
        await retry(partial(bot.delete_my_commands, language_code=code), floods, "nobody")


async def publish_descriptions(bot: Bot, floods: FloodWaits) -> None:
    """Set the bot's description in each language, never over a text of the owner's.

    If the owner has written the description for everyone, our translations would hide it from
    their readers, so they are taken away.
    """

    async def read(code: str | None) -> str:
        return (await retry(partial(bot.get_my_description, code), floods, "nobody")).description

    is_owners = await read(None) not in ("", DESCRIPTION)
    for code, translator in _translators().items():
        ours = shorten(translator.gettext(DESCRIPTION), _MAX_DESCRIPTION)
        before, after = (ours, "") if is_owners else ("", ours)
        if await read(code) == before:
            await retry(partial(bot.set_my_description, after, code), floods, "nobody")


def _translators() -> dict[str | None, Translator]:
    """A translator for each of Telegram's two-letter codes, then None's for everyone else."""
    codes = {language.partition("_")[0] for language in languages()} - {DEFAULT_LANGUAGE}
    usable = sorted(code for code in codes if len(code) == 2)
    return {code: translator_for(code) for code in (*usable, None)}
