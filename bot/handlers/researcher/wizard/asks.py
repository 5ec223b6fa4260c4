"""One question of the guided set-up, and how a typed answer to it is read."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from bot.polls.parts.texts import without_marks
from locales import get_translator, languages

Answers = Mapping[str, str]
NONE = "none"
SPLIT, KEEP = "split", "keep"
_AND = re.compile(r"\s(?:and|&|и)\s|\s[\u05d5\u0648]\s?(?=\w)", re.IGNORECASE)  # vav and waw


@dataclass(frozen=True)
class Ask:
    """One question of the set-up. Its answer is stored under `key`."""

    key: str
    prompt: str
    choices: Mapping[str, str] = field(default_factory=dict)  # label: value
    typed: Literal["word", "text", "sheet"] | None = None  # what may be sent, besides a choice

    def read(self, text: str) -> str | None:
        """Read a typed answer; None if it is none. A word is read as phones type it."""
        if self.typed == "text":
            return text.strip()
        word = re.sub(r"\s*,\s*", ",", without_marks(text)).strip(' \n"“”').rstrip(".)")
        if word.isdecimal() and not self.key.endswith("code") and len(word) < 9:
            word = str(int(word))  # in plain digits, without leading zeros
        wanted = _plain(word)
        exact = [value for label, value in self.choices.items() if wanted == _plain(label)]
        exact += [value for value in self.choices.values() if wanted == _plain(value)]
        if exact or self.typed:
            return exact[0] if exact else word
        near = [value for label, value in self.choices.items() if wanted in _plain(label).split()]
        return near[0] if len(near) == 1 else None


def _plain(text: str) -> str:
    return re.sub(r"[_-]", " ", text.casefold()).replace("'s", "").replace("’s", "")


def language_choices() -> dict[str, str]:
    """Each language's code, by its name for itself."""
    return {get_translator(language).name: language for language in languages()}


def listed(text: str, reading: str) -> list[str]:
    """Split a text into names, by its lines or commas. SPLIT parts the last at its "and" too."""
    if "\n" in text.strip():
        names = text.splitlines()
    else:
        *names, last = re.split("[,،;]", text.strip().removesuffix("."))
        last = re.sub(r"(?i)^\s+(and|&|и)\s", "", last)
        names += _AND.split(last.strip(), maxsplit=1) if reading == SPLIT or not names else [last]
    return [re.sub(r"^\s*(\d[.)]|[-•*])\s+", "", name).strip() for name in names if name.strip()]


def and_question(key: str, text: str, noun: str) -> Iterator[Ask]:
    """Ask how to read a list whose last name holds an "and".

    A list like "Travel, Equipment and Scholarships" may have three names, or two.
    """
    readings = {reading: listed(text, reading) for reading in (SPLIT, KEEP)}
    if readings[SPLIT] != readings[KEEP]:
        blocks = [
            "\n".join(f"{number}. {name}" for number, name in enumerate(names, 1))
            for names in readings.values()
        ]
        choices = {f"{len(names)} {noun}": reading for reading, names in readings.items()}
        yield Ask(key, f"Which did you mean?\n\n{blocks[0]}\n\nor\n\n{blocks[1]}", choices)
