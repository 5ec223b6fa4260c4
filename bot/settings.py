"""Settings, from the environment or a .env file."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ipaddress import IPv6Address
from pathlib import Path
from typing import Annotated, Any, Self
from urllib.parse import urlsplit

from dotenv import dotenv_values, set_key
from pydantic import (
    AfterValidator,
    Field,
    SecretStr,
    ValidationError,
    field_validator,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from bot import fonts
from bot.errors import Problem

ENV_FILE = Path(".env")
TOKEN = re.compile(r"[0-9]+:[A-Za-z0-9_-]+")
_EVERY_ADDRESS = re.compile("[0.:]+")  # 0.0.0.0 or ::, which one can listen on but not visit
_NETWORK_VARIABLES = ("HTTPS_PROXY", "HTTP_PROXY", "ALL_PROXY", "NO_PROXY", "SSL_CERT_FILE")


def _unquoted(value: Any) -> Any:
    """A value without the quotes around it, which Docker's --env-file passes on."""
    quoted = isinstance(value, str) and re.fullmatch(r"""\s*(["'])(.*)\1\s*""", value)
    return quoted[2] if quoted else value


def _web_root(url: str) -> str:
    with suppress(ValueError):  # whose text would quote the address
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        if is_web and not re.search(r"[\s?#]", url):
            return url.rstrip("/")
    raise ValueError("write an address like https://host.example")


def _expand_home(path: Path) -> Path:
    try:
        return path.expanduser()
    except RuntimeError:
        raise ValueError("no such home folder; write the whole path") from None


_WebRoot = Annotated[str, AfterValidator(_web_root)]
_Path = Annotated[Path, AfterValidator(_expand_home)]


class _CommonSettings(BaseSettings):
    """What every command reads, also one that needs no bot."""

    model_config = SettingsConfigDict(
        env_prefix="BUDGETPOLL_",
        env_file=ENV_FILE,
        env_file_encoding="utf-8-sig",
        env_ignore_empty=True,
        extra="ignore",
        str_strip_whitespace=True,
    )

    locales: _Path | None = None
    fonts: _Path | None = None

    @model_validator(mode="before")
    @classmethod
    def _strip_quotes(cls, given: dict[str, Any]) -> dict[str, Any]:
        values = {name: _unquoted(value) for name, value in given.items()}
        return {name: value for name, value in values.items() if value != ""}


class Settings(_CommonSettings):
    """The bot's settings. Each field is read from BUDGETPOLL_ and its name in capitals."""

    token: SecretStr | None = None
    admins: Annotated[frozenset[int], NoDecode] = frozenset()
    db: _Path = Path("budgetpoll.db")
    backups: _Path | None = None
    api_url: _WebRoot = "https://api.telegram.org"
    port: int | None = Field(None, ge=1, le=65535)
    host: str = "127.0.0.1"
    public_url: _WebRoot | None = None
    webhook: bool = False

    @field_validator("admins", mode="before")
    @classmethod
    def _split_ids(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        ids = value.replace(",", " ").split()
        if not all(re.fullmatch("[0-9]{1,16}", id) for id in ids):
            raise ValueError("write numeric Telegram ids with commas between; /whoami gives yours")
        return ids

    @field_validator("api_url")
    @classmethod
    def _no_bot_path(cls, url: str) -> str:
        if re.search(r"/bot([0-9]+:.*)?$", urlsplit(url).path):
            raise ValueError("give the Bot API's root, without /bot")
        return url

    @field_validator("public_url")
    @classmethod
    def _can_be_visited(cls, url: str | None) -> str | None:
        if url and _EVERY_ADDRESS.fullmatch(urlsplit(url).hostname or ""):
            raise ValueError("write the address that others reach, like https://host.example")
        return url

    @field_validator("host")
    @classmethod
    def _is_a_host(cls, host: str) -> str:
        if not all(re.fullmatch("[A-Za-z0-9_-]{1,63}", label) for label in host.split(".")):
            try:
                IPv6Address(host)
            except ValueError:
                raise ValueError("write an address of this machine, like 0.0.0.0") from None
        return host

    @model_validator(mode="after")
    def _webhook_is_reachable(self) -> Self:
        if self.webhook and not (self.port and self.public_url):
            raise ValueError("BUDGETPOLL_WEBHOOK needs BUDGETPOLL_PORT and BUDGETPOLL_PUBLIC_URL")
        return self

    @property
    def backup_folder(self) -> Path:
        """Where the daily backups go: by default, into a folder beside the database."""
        return self.backups or Path(f"{self.db}.backups")

    @property
    def ledger(self) -> Path:
        """The file of what must outlive the database."""
        return self.backup_folder / f"{self.db.stem}-ledger.jsonl"

    @property
    def web_url(self) -> str | None:
        """Where people reach the web entry, if it is on and that is known."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        own = None if _EVERY_ADDRESS.fullmatch(self.host) else f"http://{host}:{self.port}"
        return (self.public_url or own) if self.port else None

    def require_token(self) -> str:
        """The token as text. Raises Problem if it is missing or malformed."""
        token = self.token.get_secret_value().strip() if self.token else None
        if not token:
            raise Problem(
                "BUDGETPOLL_TOKEN is not set. Send /newbot to @BotFather in Telegram, "
                "and put the token that it gives you in .env."
            )
        if not TOKEN.fullmatch(token):
            raise Problem(
                "BUDGETPOLL_TOKEN is not like 123456:ABC-def. Copy it again from @BotFather."
            )
        return token


def load_settings() -> Settings:
    """Read the settings. Raises Problem if one is wrong."""
    with _explained():
        _refuse_utf16()
        _export_network_variables()
        return Settings()


def _refuse_utf16() -> None:
    """Raise if .env has UTF-16 lines, which would otherwise pass for unknown settings."""
    if ENV_FILE.is_file() and b"\0" in ENV_FILE.read_bytes():
        raise Problem(
            "Some of .env is UTF-16 text, as PowerShell's > and >> write it. "
            "Delete those lines in an editor, type them again, and save the file as UTF-8."
        )


@contextmanager
def _explained() -> Iterator[None]:
    """Turn an error into a Problem that quotes no value, which might be a misplaced token."""
    try:
        yield
    except ValidationError as error:
        first = error.errors()[0]
        name = f"BUDGETPOLL_{first['loc'][0]}: ".upper() if first["loc"] else ""
        raise Problem(f"{name}{first['msg'].removeprefix('Value error, ')}.") from None
    except (UnicodeDecodeError, OSError):
        raise Problem("Cannot read .env. Save it as UTF-8 text that this user may read.") from None


def export_folders() -> None:
    """Put BUDGETPOLL_LOCALES and BUDGETPOLL_FONTS, perhaps from .env, in the environment.

    The catalogs and the fonts read them there, as whole paths, in this process and in its
    workers. Raises Problem if a font cannot be used, which is better known before a poll opens.
    """
    with _explained():
        try:
            settings = _CommonSettings()
        except (UnicodeDecodeError, OSError):  # a command that needs .env says so itself
            settings = _CommonSettings(_env_file=None)
    folders = {"BUDGETPOLL_LOCALES": settings.locales, fonts.FOLDER_SETTING: settings.fonts}
    for name, folder in folders.items():
        if folder:
            os.environ[name] = str(folder.resolve())
        else:
            os.environ.pop(name, None)  # it may be an empty pair of quotes
    fonts.fallback_files()


def save_token(token: str) -> None:
    """Write the token into .env, which keeps its other lines and becomes its owner's alone."""
    path = ENV_FILE.resolve()
    path.touch(0o600)
    path.chmod(0o600)
    set_key(path, "BUDGETPOLL_TOKEN", token, quote_mode="never")


def _export_network_variables() -> None:
    """Copy proxy and certificate settings from .env to the environment, unless set there."""
    in_file = dotenv_values(ENV_FILE, encoding="utf-8-sig")
    for upper in _NETWORK_VARIABLES:
        names = (upper.lower(), upper)
        source = os.environ if any(map(os.environ.get, names)) else in_file
        for name in names:
            if value := source.get(name):
                os.environ[name] = _unquoted(value)
