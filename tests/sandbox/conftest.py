import httpx
import pytest
from telegram import Bot
from telegram.request import HTTPXRequest

from bot.sandbox import Sandbox
from tests.support.phone import Phone


@pytest.fixture
async def sandbox():
    async with Sandbox(hints=["/polls"], links=["city"]) as sandbox:
        yield sandbox


@pytest.fixture
async def connect(sandbox):
    """Make a PTB bot for a token. Plain HTTP needs no certificates, which are slow to load."""
    request = HTTPXRequest(httpx_kwargs={"verify": False, "trust_env": False})
    urls = {"base_url": f"{sandbox.url}/bot", "base_file_url": f"{sandbox.url}/file/bot"}
    yield lambda token: Bot(token, request=request, get_updates_request=request, **urls)
    await request.shutdown()


@pytest.fixture
def bot(sandbox, connect):
    return connect(sandbox.token)


@pytest.fixture
async def http(sandbox):
    async with httpx.AsyncClient(base_url=sandbox.url, verify=False, trust_env=False) as client:
        yield client


@pytest.fixture
def phone(sandbox):
    """A person whom the bot has met, with no update waiting."""
    phone = Phone(sandbox, timeout=5)
    phone.send_nowait("hello")
    sandbox.updates.drain()
    return phone


@pytest.fixture
def next_update(bot):
    async def receive():
        (update,) = await bot.get_updates(timeout=20)
        await bot.get_updates(offset=update.update_id + 1)
        return update

    return receive
