"""From no settings to a first report. Only the Bot API's address is given: the sandbox's."""

import asyncio
import codecs
import re
import zipfile
from io import BytesIO
from pathlib import Path

import pytest
import segno
from typer.testing import CliRunner

from bot.cli import app, first_run
from bot.sandbox import Sandbox
from bot.settings import load_settings
from tests.support.phone import Phone
from tests.support.process import PATIENCE, bare_environment
from tests.support.taking import take
from tests.support.terminal import on_terminal

PROMPT = "Paste the token"


def dark_squares(screen):
    """Of a QR code in white half blocks on black, without its margin."""
    lines = re.findall("\x1b\\[97m\x1b\\[40m([ ▀▄█]+)", screen)
    rows = [[int(c not in lit) for c in line[4:-4]] for line in lines for lit in ("▀█", "▄█")]
    return rows[4 : 4 + len(rows[0])]


async def test_from_no_settings_to_a_first_report():
    async with (
        Sandbox(flood_limits=False) as sandbox,
        on_terminal(bare_environment() | {"BUDGETPOLL_API_URL": sandbox.url}, "run") as terminal,
    ):
        await terminal.shows(PROMPT)
        assert "/newbot" in terminal.screen
        for wrong, told in [("my_bot", "not a token"), ("123456:mistyped", "rejected it")]:
            terminal.type(f"{wrong}\n")
            await terminal.shows(PROMPT)
            assert told in terminal.screen
            assert not Path(".env").exists()
        terminal.type(f" {sandbox.token} \n")
        await terminal.shows(f"https://t.me/{sandbox.username}")
        assert Path(".env").stat().st_mode & 0o777 == 0o600
        assert load_settings().require_token() == sandbox.token

        [link] = re.findall(rf"https://t\.me/{sandbox.username}\S+", terminal.screen)
        assert dark_squares(terminal.screen) == list(map(list, segno.make_qr(link).matrix))
        owner = Phone(sandbox, timeout=PATIENCE)
        assert "/newpoll" in [button.data for button in (await owner.open(link)).buttons]
        await owner.send("/newpoll p1 government single_peaked num_pairs=4 min_seconds=0")
        assert len(await take(Phone(sandbox))) == 6
        await owner.send("/report p1")
        archive = await owner.expect(lambda m: m.file and m.file.name.endswith(".zip"))
        assert any(
            "answers.csv" in n for n in zipfile.ZipFile(BytesIO(archive.file.data)).namelist()
        )

        terminal.type("\x03")
        assert await asyncio.wait_for(terminal.process.wait(), PATIENCE) == 0
        assert sandbox.token.partition(":")[2] not in terminal.screen
        assert "mistyped" not in terminal.screen


async def test_a_token_that_cannot_be_saved_still_serves_this_run(monkeypatch, capsys):
    async with Sandbox() as sandbox:
        monkeypatch.setenv("BUDGETPOLL_API_URL", sandbox.url)
        monkeypatch.setattr(first_run, "getpass", lambda prompt: sandbox.token)
        Path(".env").symlink_to("no-such-folder/.env")
        settings = await asyncio.to_thread(first_run.ask_for_token, load_settings())
    assert settings.require_token() == sandbox.token
    assert "will ask again next time" in capsys.readouterr().out


def test_without_a_terminal_the_link_comes_alone_and_not_in_the_log(capsys, caplog):
    first_run.show_owner_link(link := "https://t.me/a_bot?start=-owner-1")
    printed = capsys.readouterr()
    assert printed.out.strip().endswith(link)
    assert (printed.err, caplog.text) == ("", "")


@pytest.mark.parametrize("earlier", [b"BUDGETPOLL_TOKEN=\r\n", codecs.BOM_UTF16_LE])
async def test_a_token_that_powershell_wrote_is_not_called_missing(earlier):
    Path(".env").write_bytes(earlier + "BUDGETPOLL_TOKEN=123:abc\r\n".encode("utf-16-le"))
    async with Sandbox() as sandbox:
        result = CliRunner().invoke(app, ["run"], env={"BUDGETPOLL_API_URL": sandbox.url})
    assert (result.exit_code, "PowerShell" in result.output) == (1, True)
