"""A local Bot API with a chat page: the demo, and what end-to-end tests talk to."""

from bot.sandbox.server import Sandbox

__all__ = ["Sandbox"]
