"""/newpoll alone: a guided set-up."""

from bot.handlers.researcher.wizard.dialogue import (
    begin,
    cancel,
    listening,
    tapped,
    typed,
    wants_sheet,
)

__all__ = ["begin", "cancel", "listening", "tapped", "typed", "wants_sheet"]
