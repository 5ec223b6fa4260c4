"""The words that a person may type, gathered from the catalogs and from Babel's data."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from babel import Locale
from babel.numbers import get_decimal_symbol, get_group_symbol

from bot.survey.parsing import words
from bot.survey.parsing.tokens import Atom, Kind, keys
from locales.catalogs import ONE_PER_ALPHABET
from locales.translator import get_translator

# A word that is in two lists has the meaning of the later one.
_LISTS = {
    words.FILLERS: Kind.FILLER,
    words.AND: Kind.AND,
    words.HESITATIONS: Kind.HESITATION,
    words.RANGE: Kind.RANGE,
    words.PERCENT: Kind.PERCENT,
    words.REST: Kind.REST,
    words.EQUAL: Kind.EQUAL,
    words.EACH: Kind.EACH,
    words.TOTAL: Kind.TOTAL,
    words.MINUS: Kind.MINUS,
    words.WARNINGS: Kind.WARNING,
    words.DENIALS: Kind.WARNING,
}
_LONGEST_PHRASE = 3


class Meaning(NamedTuple):
    """What a known phrase is, with its value if it is a number or a multiplier."""

    kind: Kind
    value: Fraction = Fraction(0)


Phrases = dict[tuple[str, ...], Meaning]


class Vocabulary:
    """The known phrases and the number marks, for someone of one language."""

    def __init__(self, language: str) -> None:
        self.decimal_mark = get_decimal_symbol(language)
        self.group_mark = get_group_symbol(language)
        # Languages that share an alphabet cannot all count: "dos" is 2 in Spanish, but "of the" in
        # Portuguese. The person's own comes last, and so decides a word that two of these share.
        spoken = (*ONE_PER_ALPHABET, language)
        self.articles, self.prefixes = _affixes("articles", spoken), _affixes("prefixes", spoken)
        self.endings = _affixes("endings", spoken)
        self.letters = _list_letters(spoken)
        self.phrases: Phrases = {}
        for code in spoken:
            self.phrases |= _phrases(code)
        self.corrections = {
            keys(phrase)
            for code in spoken
            for phrase in _items(get_translator(code).gettext(words.CORRECTIONS))
            if self.phrases.get(keys(phrase)) != Meaning(Kind.FILLER)  # "no" is "well" in Polish
        } - {()}

    def knows(self, key: str) -> bool:
        """Whether a word has a meaning by itself."""
        return (key,) in self.phrases

    def unprefixed(self, key: str) -> list[str]:
        """The word itself, then what is left of it without each prefix that it may have."""
        return _stripped(key, self.prefixes)

    def without_article(self, key: str) -> list[str]:
        """The word itself, then what is left of it without a joined article."""
        return _stripped(key, self.articles)

    def stems(self, key: str) -> set[str]:
        """The word, and what is left of it without each ending that it may have."""
        stems = {key.removesuffix(ending) for ending in self.endings}
        return {key, *(stem for stem in stems if len(stem) >= 3)}

    def phrase_at(self, atoms: Sequence[Atom], start: int) -> tuple[int, Meaning]:
        """The longest known phrase here, and how many atoms it takes."""
        following: list[str] = []
        for atom in atoms[start + 1 : start + _LONGEST_PHRASE]:
            if atom.gap != "-" and atom.gap.strip(" "):
                break
            following.append(atom.key)
        firsts = self.unprefixed(atoms[start].key)
        for length, first in product(range(len(following), -1, -1), firsts):
            if meaning := self.phrases.get((first, *following[:length])):
                return length + 1, meaning
        return 1, Meaning(Kind.UNKNOWN)


@cache
def vocabulary(language: str) -> Vocabulary:
    """The vocabulary for someone of this language, built once."""
    return Vocabulary(language)


def _stripped(key: str, prefixes: tuple[str, ...]) -> list[str]:
    rests = [key[len(prefix) :] for prefix in prefixes if key.startswith(prefix)]
    return [key, *(rest for rest in rests if len(rest) >= 2)]


@cache
def _phrases(language: str) -> Phrases:
    gettext = get_translator(language).gettext
    phrases = dict(_standard_multipliers(language))
    for message, kind in _LISTS.items():
        phrases |= {keys(phrase): Meaning(kind) for phrase in _items(gettext(message))}
    for label, word in _labelled(gettext(words.MULTIPLIERS)):
        phrases[keys(word)] = Meaning(Kind.MULTIPLIER, Fraction(label))
    for value, word in _number_words(language):
        phrases[keys(word)] = Meaning(Kind.NUMBER if value.denominator == 1 else Kind.PART, value)
    return phrases


def _number_words(language: str) -> Iterator[tuple[Fraction, str]]:
    gettext = get_translator(language).gettext
    simple = [(Fraction(label), word) for label, word in _labelled(gettext(words.NUMBERS))]
    yield from simple
    all_tens = [(value, word) for value, word in simple if value in range(20, 100, 10)]
    all_units = [(value, word) for value, word in simple if value in range(1, 10)]
    for (tens, tens_word), (units, units_word) in product(all_tens, all_units):
        for compound in _items(gettext(words.COMPOUNDS, tens=tens_word, units=units_word)):
            yield tens + units, compound


def _standard_multipliers(language: str) -> Iterator[tuple[tuple[str, ...], Meaning]]:
    """Words such as "K" and "million", from CLDR, which writes 12,000 as "00K"."""
    for by_plural in Locale.parse(language).compact_decimal_formats.values():
        for patterns in by_plural.values():
            for size, pattern in patterns.items():
                zeros, word = pattern.pattern.count("0"), keys(pattern.pattern.replace("0", ""))
                if zeros and len(word) == 1:
                    yield word, Meaning(Kind.MULTIPLIER, Fraction(int(size), 10 ** (zeros - 1)))


def _affixes(label: str, spoken: Sequence[str]) -> tuple[str, ...]:
    lists = [_labelled(get_translator(language).gettext(words.AFFIXES)) for language in spoken]
    found = {keys(affix)[0] for pairs in lists for name, affix in pairs if name == label}
    return tuple(sorted(found, key=lambda affix: (len(affix), affix)))


def _list_letters(spoken: Sequence[str]) -> dict[str, int]:
    lists = [keys(get_translator(language).gettext(words.LETTERS)) for language in spoken]
    return {letter: place for letters in lists for place, letter in enumerate(letters, 1)}


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _labelled(text: str) -> list[tuple[str, str]]:
    groups = [group.partition(":") for group in text.split(";")]
    return [(label.strip(), item) for label, _, items in groups for item in _items(items)]
