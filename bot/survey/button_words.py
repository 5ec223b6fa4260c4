"""Which button a typed text names. A button's own words are as good as a tap on it."""

import unicodedata

from bot.markup import Button, Screen
from bot.polls.parts.texts import without_marks
from bot.survey.state import Stage

_EMOJI_STYLE = "\ufe0f"


def named_button(text: str, screen: Screen, stage: Stage) -> Button | None:
    """The one button of this screen that has the text as its label, in any letter case."""
    buttons = list({button for row in screen.buttons for button in row if button.data})
    if stage is not Stage.OWN_QUESTION:
        # A number there is a share, and a lone letter is too easily sent by a slip.
        buttons = [button for button in buttons if sum(map(str.isalpha, button.label)) > 1]
    words = _words(text)
    exact = [button for button in buttons if button.label == text.strip()]
    alike = [button for button in buttons if words and words in _names(button)]
    found = exact or alike
    return found[0] if len(found) == 1 else None


def _names(button: Button) -> list[str]:
    """The words of a label. One with a tick, like "✓ Yes, 35", also goes by its first words."""
    words = _words(button.label)
    if not button.label.startswith("✓"):
        return [words]
    return [words, words.replace("،", ",").partition(",")[0]]


def _words(text: str) -> str:
    """A text without case, emoji or a closing stop. Signs stay, since "<5" is not "5"."""
    plain = unicodedata.normalize("NFKC", without_marks(text)).casefold().replace("’", "'")
    kept = (char for char in plain if unicodedata.category(char) != "So" and char != _EMOJI_STYLE)
    return " ".join("".join(kept).split()).rstrip(".!?؟")
