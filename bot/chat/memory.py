"""What the bot remembers of the messages that it has sent. A restart forgets all of it."""

from collections import OrderedDict
from dataclasses import replace
from typing import NamedTuple, TypeVar

from bot.envelopes import Show
from bot.markup import Card

MAX_REMEMBERED = 10_000
K = TypeVar("K")
V = TypeVar("V")
_Place = tuple[int, int | None]  # a chat, and a message in it


class Sent(NamedTuple):
    """A message that Telegram has taken, and how it went."""

    id: int
    is_photo: bool = False
    maybe_earlier: bool = False  # a try that seemed to fail may have arrived all the same
    setbacks: tuple[str, ...] = ()  # why it came in another way than was asked
    file: str | None = None  # Telegram's id of a document
    at: float | None = None  # when it arrived, if another call was made after it


class Recent(OrderedDict[K, V]):
    """A dict that keeps only the entries that were put last."""

    def put(self, key: K, value: V) -> None:
        """Set an entry, and drop the oldest if there are too many."""
        self[key] = value
        self.move_to_end(key)
        if len(self) > MAX_REMEMBERED:
            self.popitem(last=False)


class Pictures:
    """Which card each message is certain to hold, so that it need not be uploaded again.

    A wrong picture over live buttons would collect wrong answers, while a needless upload only
    blurs for a moment. So whatever is in doubt counts as unknown.
    """

    def __init__(self) -> None:
        self._cards: Recent[_Place, Card] = Recent()
        self._doubted: Recent[_Place, None] = Recent()

    def is_in_place(self, show: Show) -> bool:
        """Whether the message to be edited holds this screen's card already."""
        place = show.chat, show.edit
        if place in self._doubted or place not in self._cards:
            return False
        return self._cards[place] == show.screen.card

    def learn(self, chat: int, message: int, card: Card) -> None:
        """Note that Telegram has confirmed this card in this message."""
        self._cards.put((chat, message), card)

    def forget(self, show: Show) -> None:
        """Note that the picture in the message to be edited is about to change."""
        self._cards.pop((show.chat, show.edit), None)

    def doubt(self, show: Show) -> None:
        """Never trust this message again: an edit that got no answer may land after later ones."""
        if show.edit is not None:
            self._doubted.put((show.chat, show.edit), None)


class _Latest(NamedTuple):
    """A chat's last new message."""

    sent: Sent
    replaces: int | None  # the message that it stands for
    maybe_twice: bool


class Redirects:
    """Sends an edit to the newer message, if one stands for the message that was tapped."""

    def __init__(self) -> None:
        self._latest: Recent[int, _Latest] = Recent()  # by chat
        self._kept: Recent[int, int] = Recent()  # by chat, the message that had its final edit
        self._awaits_successor: Recent[int, int] = Recent()  # the same, until a new one is sent

    def aimed(self, show: Show) -> Show:
        """The screen, as an edit of the right message or as a new one."""
        if show.edit is None:
            return show
        latest = self._latest.get(show.chat)
        if latest and show.edit == latest.replaces:
            return replace(show, edit=latest.sent.id, edits_photo=latest.sent.is_photo)
        if show.final_edit:
            return show
        may_be_above_its_twin = latest and latest.maybe_twice and show.edit < latest.sent.id
        if may_be_above_its_twin or show.edit == self._kept.get(show.chat):
            return replace(show, edit=None)
        return show

    def keep(self, chat: int, message: int) -> None:
        """Protect a message from further edits. The next new message takes its taps."""
        self._kept.put(chat, message)
        self._awaits_successor.put(chat, message)

    def note(self, show: Show, sent: Sent, maybe_twice: bool) -> None:
        """Remember where a screen has landed. `show` is as it was before it was aimed."""
        if sent.id == show.edit:
            return
        replaces = self._awaits_successor.pop(show.chat, show.edit)
        if replaces or maybe_twice:
            self._latest.put(show.chat, _Latest(sent, replaces, maybe_twice))
        else:
            self._latest.pop(show.chat, None)
