import asyncio

import pytest
from aiohttp import web
from aiohttp.test_utils import RawTestServer
from telegram.error import BadRequest, Conflict

from bot.sandbox.webhook import is_loopback
from tests.support.lab import until
from tests.support.phone import Phone


class Receiver:
    def __init__(self):
        self.refused = set()
        self.accepted = asyncio.Queue()

    async def handle(self, request):
        text = (await request.json())["message"]["text"]
        if text in self.refused:
            return web.Response(status=503)
        self.accepted.put_nowait((text, request.headers["X-Telegram-Bot-Api-Secret-Token"]))
        return web.Response()

    async def next(self):
        return await asyncio.wait_for(self.accepted.get(), 5)


@pytest.fixture
async def receiver():
    receiver = Receiver()
    async with RawTestServer(receiver.handle) as server:
        receiver.url = str(server.make_url("/"))
        yield receiver


async def test_a_refused_update_is_retried_and_holds_up_only_its_chat(
    sandbox, bot, phone, receiver
):
    receiver.refused.add("first")
    phone.send_nowait("first")
    await bot.set_webhook(receiver.url, secret_token="s3")
    phone.send_nowait("second")
    Phone(sandbox).send_nowait("other")
    assert await receiver.next() == ("other", "s3")
    receiver.refused.clear()
    assert [await receiver.next(), await receiver.next()] == [("first", "s3"), ("second", "s3")]


async def test_the_webhooks_info_tells_what_waits_and_why(sandbox, bot, phone, receiver):
    assert (await bot.get_webhook_info()).url == ""
    receiver.refused.add("kept")
    await bot.set_webhook(receiver.url, secret_token="s3")
    phone.send_nowait("kept")
    await until(lambda: sandbox.world.webhook.last_error)
    info = await bot.get_webhook_info()
    assert (info.url, info.pending_update_count) == (receiver.url, 1)
    assert "503" in info.last_error_message


async def test_polling_resumes_with_what_the_webhook_refused(bot, phone, receiver):
    receiver.refused.add("kept")
    await bot.set_webhook(receiver.url, secret_token="s3")
    phone.send_nowait("kept")
    with pytest.raises(Conflict, match="webhook is active"):
        await bot.get_updates()
    await bot.delete_webhook()
    assert [update.message.text for update in await bot.get_updates()] == ["kept"]


async def test_only_a_loopback_webhook_with_a_legal_secret_is_set(bot, receiver):
    with pytest.raises(BadRequest, match="loopback"):
        await bot.set_webhook("not an address")
    with pytest.raises(BadRequest, match="unallowed characters"):
        await bot.set_webhook(receiver.url, secret_token="a b")
    assert await bot.get_updates() == ()


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("http://127.0.0.1:8080/hook", True),
        ("http://localhost/", True),
        ("http://[::1]/", True),
        ("ftp://127.0.0.1/", False),
        ("https://127.0.0.1.invalid/", False),
        ("https://127.0.0.1@host.invalid/", False),
    ],
)
def test_loopback_is_judged_from_the_address_alone(url, allowed):
    assert is_loopback(url) == allowed
