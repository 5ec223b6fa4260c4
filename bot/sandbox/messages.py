"""Users and messages: immutable, and able to take the Bot API's shape."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from bot.sandbox.files import File
from bot.sandbox.keyboards import Button, Keyboard
from bot.sandbox.text import Entity


class User(NamedTuple):
    id: int
    first_name: str
    last_name: str | None = None
    username: str | None = None
    language_code: str | None = None
    is_bot: bool = False

    def wire(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None}


BOT = User(7_000_000, "budgetpoll", username="budgetpoll_demo_bot", is_bot=True)


@dataclass(frozen=True, slots=True)
class Message:
    id: int
    sender: User
    date: int
    text: str
    entities: tuple[Entity, ...] = ()
    keyboard: Keyboard = ()
    file: File | None = None
    edit_date: int | None = None
    revision: int = 0  # of its chat, when the message was sent or last edited

    @property
    def buttons(self) -> tuple[Button, ...]:
        return tuple(button for row in self.keyboard for button in row)

    def wire(self, chat: dict[str, Any]) -> dict[str, Any]:
        rows = [[button.wire() for button in row] for row in self.keyboard]
        entities = [entity.wire() for entity in self.entities]
        optional: dict[str, Any] = {
            "caption" if self.file else "text": self.text,
            "caption_entities" if self.file else "entities": entities,
            "reply_markup": rows and {"inline_keyboard": rows},
            "edit_date": self.edit_date,
            **({self.file.kind: self.file.wire()} if self.file else {}),
        }
        body = {"message_id": self.id, "from": self.sender.wire(), "chat": chat, "date": self.date}
        return body | {name: value for name, value in optional.items() if value}
