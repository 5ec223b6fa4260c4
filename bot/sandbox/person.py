"""What a person can do in a chat with the bot. Nothing here waits for the bot."""

import re
from dataclasses import replace
from typing import Any

from bot.sandbox.messages import File, Message, User
from bot.sandbox.text import MAX_TEXT, Formatted, is_blank, plain, utf16_length
from bot.sandbox.world import Chat, Tap, World

_PAYLOAD = re.compile(r"[A-Za-z0-9_-]{1,64}")


class ImpossibleAction(ValueError):
    """Something that Telegram's apps would not let a person do."""


class SandboxPerson:
    """Someone in a private chat with the bot, or in a group. Each action becomes an update."""

    def __init__(
        self, world: World, user: User, group_id: int | None = None, topic: int | None = None
    ) -> None:
        chat = Chat(group_id, type="group", title="A group") if group_id else Chat.private(user)
        self.user = user
        self.chat = world.chats.setdefault(chat.id, chat)
        self._world = world
        self._topic = topic
        if topic:
            self.chat.topics.add(topic)

    @property
    def menu(self) -> dict[str, str]:
        """The commands that this person is offered, each with its description."""
        return self._world.profile.menu_in(self.chat.id, self.user.language_code)

    @property
    def description(self) -> str:
        """What an empty chat says about the bot."""
        return self._world.profile.description.seen_by(self.user.language_code)

    def send(self, text: str) -> Message:
        """Type a message to the bot."""
        return self._post(_typed(text))

    def send_file(self, file: File, caption: str = "") -> Message:
        """Post a photo, document, sticker or voice message."""
        return self._post(plain(caption), file=file)

    def start(self, payload: str) -> Message:
        """Open a link to the bot. A payload that is too long or illegal vanishes."""
        return self.send(f"/start {payload}" if _PAYLOAD.fullmatch(payload) else "/start")

    def edit(self, message_id: int, text: str) -> Message:
        """Change the text of one's own message."""
        old = self.chat.messages.get(message_id)
        if not old or old.sender.id != self.user.id:
            raise ImpossibleAction("Only your own messages can be edited.")
        text, entities = _typed(text)
        message = self._world.edit(self.chat, replace(old, text=text, entities=entities))
        self._tell_bot("edited_message", message.to_json(self.chat.json))
        return message

    def tap(self, message_id: int, data: str, accessible: bool = True) -> Tap:
        """Tap a button. Unless the message is `accessible`, the bot gets only its id."""
        tap = self._world.new_tap(self.chat)
        if accessible and (message := self.chat.messages.get(message_id)):
            shown = message.to_json(self.chat.json)
        else:
            shown = {"message_id": message_id, "chat": self.chat.json, "date": 0}
        query = {"id": tap.id, "from": self.user.to_json(), "chat_instance": str(self.chat.id)}
        self._tell_bot("callback_query", {**query, "message": shown, "data": data})
        return tap

    def _post(self, content: Formatted, **fields: Any) -> Message:
        if self.chat.blocked:
            raise ImpossibleAction("Unblock the bot before writing to it.")
        message = self._world.post(self.chat, self.user, content, topic=self._topic, **fields)
        self._tell_bot("message", message.to_json(self.chat.json))
        return message

    def _tell_bot(self, kind: str, content: dict[str, Any]) -> None:
        self.chat.last_action = self._world.clock.now()
        self._world.updates.add(kind, self.chat.id, content)


def _typed(text: str) -> Formatted:
    content = plain(text)
    if is_blank(content.text) or utf16_length(content.text) > MAX_TEXT:
        raise ImpossibleAction(f"A message holds 1 to {MAX_TEXT} characters.")
    return content
