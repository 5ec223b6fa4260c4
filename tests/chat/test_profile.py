import pytest

from bot.chat import profile
from bot.chat.client import make_bot
from bot.chat.profile import DESCRIPTION, publish_descriptions
from bot.runtime.floods import FloodWaits
from bot.sandbox import Sandbox
from locales import get_translator, languages
from tests.support.lab import until
from tests.support.phone import Phone

pytestmark = pytest.mark.every_menu


@pytest.fixture
async def sandbox():
    async with Sandbox() as sandbox:
        yield sandbox


async def publish(sandbox):
    """Returns what each language's speakers then see."""
    async with make_bot(sandbox.token, sandbox.url) as bot:
        await publish_descriptions(bot, FloodWaits())
    return {code: Phone(sandbox, language=code).description for code in languages()}


async def test_a_new_bot_describes_itself_in_each_language(lab):
    await until(lambda: lab.phone("it").description == DESCRIPTION)
    assert len({lab.phone(code).description for code in languages()}) == len(languages())


async def test_a_group_gets_no_menu_and_loses_an_earlier_releases(sandbox):
    async with make_bot(sandbox.token, sandbox.url) as bot:
        for language in (None, "he"):
            await bot.set_my_commands([("start", "For every chat")], language_code=language)
        await profile.publish_menus(bot, FloodWaits())
    for phone in (Phone(sandbox, language="he"), Phone(sandbox, language="it")):
        assert "forget" in phone.menu and phone.in_group().menu == {}


async def test_only_what_is_empty_is_filled_in_and_only_once(sandbox):
    sandbox.world.profile.description.set("he", "Ours")
    seen = await publish(sandbox)
    assert (seen["he"], seen["ru"]) == ("Ours", get_translator("ru").gettext(DESCRIPTION))
    assert await publish(sandbox) == seen
    assert sandbox.calls["setMyDescription"] == len(languages()) - 1


@pytest.mark.parametrize("after_first_start", [False, True])
async def test_the_owners_description_is_what_everyone_sees(sandbox, after_first_start):
    if after_first_start:
        await publish(sandbox)
    sandbox.world.profile.description.set("", "Our study")
    sandbox.world.profile.description.set("he", "Ours")
    assert await publish(sandbox) == dict.fromkeys(languages(), "Our study") | {"he": "Ours"}


async def test_a_text_beyond_telegrams_limit_is_cut(sandbox, monkeypatch):
    monkeypatch.setattr(profile, "DESCRIPTION", "x" * 600)
    assert (await publish(sandbox))["he"] == "x" * 511 + "…"
