"""Someone who follows a walk-through of the manual, and does only what it says."""

import re
from pathlib import Path

from tests.support.lab import until
from tests.support.process import PATIENCE

DOCS = Path(__file__).parents[2] / "docs"
# A word in bold is a button. What follows "send" or "type" in backticks is a message.
_STEP = re.compile(r"\*\*(?P<tap>.+?)\*\*|(?:[Ss]end|[Tt]ype) `(?P<text>.+?)`")


def is_named(label, name):
    """Whether a button is called so, leaving aside its symbols and a poll's progress."""
    return label.partition(" · ")[0].strip("‹›✓↻ ") == name


class Reader:
    """Takes a page's steps in their order, a section at a time."""

    def __init__(self, phone, page):
        sections = re.split(r"\n## ", (DOCS / page).read_text("utf-8"))[1:]
        self.left = [x for x in (list(_STEP.finditer(" ".join(x.split()))) for x in sections) if x]
        self.phone = phone
        phone.timeout = PATIENCE

    async def follow_section(self):
        """Take the next section's steps, and return the texts of the replies."""
        seen = []
        for step in self.left.pop(0):
            reply = await (self.tap(step["tap"]) if step["tap"] else self.type(step["text"]))
            seen.append(reply.text)
        return "\n".join(seen)

    async def type(self, text):
        return await self.phone.send(text)

    async def tap(self, name):
        message, button = await self.find(name)
        return await self.phone.press(button.data, message)

    async def find(self, name):
        """The lowest button of this name in the chat. If there is none yet, wait for it."""

        def lowest():
            buttons = ((x, button) for x in self.phone.messages[::-1] for button in x.buttons)
            return next((pair for pair in buttons if is_named(pair[1].label, name)), None)

        return await until(lowest, PATIENCE)
