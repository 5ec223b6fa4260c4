"""Logs that hold no token, name or message text."""

import logging
import re
import sys
import traceback
from types import TracebackType

_TOKEN = re.compile(r"[0-9]{3,}(:|%3A)[A-Za-z0-9_-]{10,}")


def describe(error: BaseException) -> str:
    """Where it happened and its type. An error's own message may quote what someone typed."""
    return "".join(traceback.format_tb(error.__traceback__)) + type(error).__name__


def log_crash(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    print(describe(error), file=sys.stderr)


class _Discreet(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        error = record.exc_info[1] if record.exc_info else None
        record.exc_info, record.exc_text = None, describe(error) if error else None
        return _TOKEN.sub("<token>", super().format(record))


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Discreet("%(asctime)s %(levelname)s %(message)s"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.getLogger("bot").setLevel(logging.INFO)
    logging.getLogger("telegram").setLevel(logging.CRITICAL + 1)  # it logs whole updates
    sys.excepthook = log_crash
