"""A person's phone, for tests: it acts inside the sandbox and waits for the bot."""

import asyncio
import copy
import itertools
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

from bot.sandbox.messages import BOT, File, User
from bot.sandbox.person import ImpossibleAction, SandboxPerson
from bot.sandbox.text import Formatted

# Long and odd, so that a search for one in an export finds nothing by chance.
_user_ids = itertools.count(5_812_734_001)


class _Person(SandboxPerson):
    """Can also do what the chat page does not offer."""

    def react(self, message_id):
        """React to a message. On one's own, the bot gets an edit that changed nothing."""
        message = self._existing(message_id)
        if not message.sender.is_bot:
            edited = replace(message, edit_date=int(self._world.clock.now()))
            self._tell_bot("edited_message", edited.to_json(self.chat.json))

    def pin(self, message_id):
        """Pin a message, and return the service message that says so."""
        pinned = self._existing(message_id).to_json(self.chat.json)
        return self._post(Formatted(), service={"pinned_message": pinned})

    def set_auto_delete(self, seconds):
        """Post the service message of an auto-delete timer. Nothing is ever deleted."""
        timer = {"message_auto_delete_time": seconds}
        return self._post(Formatted(), service={"message_auto_delete_timer_changed": timer})

    def set_blocked(self, blocked):
        """Block or unblock the bot, which is told of it."""
        self.chat.blocked = blocked
        member = {"user": BOT.to_json(), "status": "member"}
        kicked = {"user": BOT.to_json(), "status": "kicked", "until_date": 0}
        change = {
            "chat": self.chat.json,
            "from": self.user.to_json(),
            "date": int(self._world.clock.now()),
            "old_chat_member": member if blocked else kicked,
            "new_chat_member": kicked if blocked else member,
        }
        self._tell_bot("my_chat_member", change)

    def _existing(self, message_id):
        if not (message := self.chat.messages.get(message_id)):
            raise ImpossibleAction("This message is no longer in the chat.")
        return message


class Phone:
    """The async methods act and wait for the bot's response. The others only act."""

    def __init__(self, sandbox, user_id=None, language="en", timeout=20):
        self.user_id = user_id or next(_user_ids)
        self.first_name, self.last_name = "Zebulon", "Quillfeather"
        self.username = f"zquill{self.user_id}"
        self.timeout = timeout
        self._sandbox = sandbox
        user = User(self.user_id, self.first_name, self.last_name, self.username, language)
        self._enter(_Person(sandbox.world, user))

    def in_group(self, group_id=-4_000_001):
        """The same person's phone, with a group open that the bot is in."""
        phone = copy.copy(self)
        phone._enter(_Person(self._sandbox.world, self._person.user, group_id))
        return phone

    def in_topic(self, topic):
        """The same phone, writing in a topic of its chat. It still sees all of the chat:
        a message's `topic` says where it landed, and is None outside."""
        phone = copy.copy(self)
        phone._enter(_Person(self._sandbox.world, self._person.user, topic=topic))
        return phone

    @property
    def messages(self):
        """The bot's messages as they read now, oldest first."""
        return [message for message in self._chat.messages.values() if message.sender.is_bot]

    @property
    def last(self):
        return self.messages[-1]

    @property
    def sent(self):
        messages = self._chat.messages.values()
        return [message for message in messages if message.sender.id == self.user_id]

    @property
    def menu(self):
        """Descriptions by command, without the slash."""
        return self._person.menu

    @property
    def description(self):
        return self._person.description

    @property
    def toast(self):
        return self._tap.toast

    async def send(self, text):
        return await self._reply_to(self.send_nowait(text))

    def send_nowait(self, text):
        return self._acting().send(text)

    async def open(self, link):
        """Follow a t.me link, or a link with this /start payload."""
        payload = parse_qs(urlsplit(link).query).get("start", [""])[0] if "://" in link else link
        return await self._reply_to(self._acting().start(payload))

    async def upload(self, name, data, caption=""):
        return await self._send_file(File("document", name, data), caption)

    async def sticker(self):
        return await self._send_file(File("sticker", "sticker.webp", b"RIFF", 512, 512))

    async def voice(self):
        return await self._send_file(File("voice", "voice.ogg", b"OggS"))

    async def edit(self, message, text):
        self.edit_nowait(message, text)
        return await self._wait("a send or an edit", self._reply)

    def edit_nowait(self, message, text):
        return self._acting().edit(message.id, text)

    async def tap(self, label, message=None, accessible=True):
        self.tap_nowait(label, message, accessible)
        return await self._response_to_tap()

    def tap_nowait(self, label, message=None, accessible=True):
        message = message or self._latest_with_buttons()
        return self.press_nowait(_button(message, label).data, message, accessible)

    async def press(self, data, message=None, accessible=True):
        self.press_nowait(data, message, accessible)
        return await self._response_to_tap()

    def press_nowait(self, data, message=None, accessible=True):
        message = message or self._latest_with_buttons()
        self._tap = self._acting().tap(message.id, data, accessible)
        self._tapped_start = ":start:" in data
        return self._tap

    async def acknowledged(self, tap=None):
        """Wait for the acknowledgement of a tap (the latest unless told) and return its text."""
        tap = tap or self._tap
        await self._wait("the tap's acknowledgement", lambda: tap.acknowledged)
        return tap.toast

    async def expect(self, wanted):
        """Wait for a matching bot message that arrived or changed since the last action."""
        matches = wanted if callable(wanted) else lambda message: wanted in message.text

        def found():
            fresh = (message for message in self.messages if message.revision > self._revision)
            return next(filter(matches, fresh), None)

        return await self._wait(f"a message matching {wanted!r}", found)

    def react(self, message):
        self._acting().react(message.id)

    def pin(self, message):
        return self._acting().pin(message.id)

    def set_auto_delete(self, seconds=86_400):
        return self._acting().set_auto_delete(seconds)

    def delete(self, message):
        self._chat.delete(message.id)

    def clear(self):
        for message in list(self._chat.messages.values()):
            self.delete(message)

    def block(self):
        self._acting().set_blocked(True)

    def unblock(self):
        self._acting().set_blocked(False)

    def _enter(self, person):
        self._person, self._chat, self._tap = person, person.chat, None
        self._acting()

    def _acting(self):
        self._revision, self._replies = self._chat.revision, self._chat.replies
        return self._person

    def _reply(self):
        return self._chat.last_reply if self._chat.replies > self._replies else None

    def _latest_with_buttons(self):
        for message in reversed(self._chat.messages.values()):
            if message.keyboard:
                return message
        raise AssertionError(f"No message has buttons.\n{self._describe()}")

    async def _send_file(self, file, caption=""):
        return await self._reply_to(self._acting().send_file(file, caption))

    async def _reply_to(self, own):
        def first_new():
            newest_first = reversed(self._chat.messages.values())
            newer = list(itertools.takewhile(lambda message: message.id > own.id, newest_first))
            return next((message for message in reversed(newer) if message.sender.is_bot), None)

        return await self._wait("a new message", first_new)

    async def _response_to_tap(self):
        await self.acknowledged()
        return await self._wait("a send or an edit after the tap", self._next_screen)

    def _next_screen(self):
        """The reply to a tap. The consent, which only loses its buttons, is followed by another."""
        reply = self._reply()
        if reply and not reply.keyboard and self._tapped_start and "/privacy" in reply.text:
            return None
        return reply

    async def _wait(self, what, found):
        try:
            async with asyncio.timeout(self.timeout):
                return await self._chat.until(found)
        except TimeoutError:
            problem = f"Waited {self.timeout} s for {what}.\n{self._describe()}"
            raise AssertionError(problem) from None

    def _describe(self):
        lines = [f"Chat {self._chat.id} ends with:"]
        for message in list(self._chat.messages.values())[-5:]:
            who = "bot" if message.sender.is_bot else "person"
            lines.append(f"  {who}: {message.text!r} {_labels(message) or ''}")
        lines.append(f"Unconfirmed updates: {self._sandbox.updates.pending}")
        lines.append(f"Latest API errors: {list(self._sandbox.errors)[-3:]}")
        return "\n".join(lines)


def _labels(message):
    return [button.label for button in message.buttons]


def _button(message, label):
    """The button with exactly this label, else the only one whose label holds it."""
    buttons = [button for button in message.buttons if button.data and label in button.label]
    buttons = [button for button in buttons if button.label == label] or buttons
    if len(buttons) != 1:
        problem = f"{len(buttons)} buttons match {label!r} among {_labels(message)}"
        raise AssertionError(f"{problem} under {message.text!r}")
    return buttons[0]
