"""Headless Chromium at a phone's size, for tests of the chat page."""

import shutil
from contextlib import asynccontextmanager

import pytest
from playwright.async_api import async_playwright, expect

PHONE = {"width": 390, "height": 844}
TIMEOUT_MILLISECONDS = 20_000

_NAMES = ["chromium", "chromium-browser", "google-chrome"]
CHROMIUM = next(filter(None, map(shutil.which, _NAMES)), None)
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]

needs_browser = pytest.mark.skipif(
    CHROMIUM is None, reason=f"no browser on PATH: install one of {', '.join(_NAMES)}"
)


@asynccontextmanager
async def phone_page(url, **options):
    """A page open at `url`. An error in its scripts fails the test. Options go to new_page."""
    expect.set_options(timeout=TIMEOUT_MILLISECONDS)
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE) as browser,
    ):
        page = await browser.new_page(**{"viewport": PHONE} | options)
        page.set_default_timeout(TIMEOUT_MILLISECONDS)
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        await page.goto(url)
        yield page
        assert not errors
