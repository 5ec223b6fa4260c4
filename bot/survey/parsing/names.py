"""Find the issues' names among the typed words."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from bot.survey.parsing.characters import Atom, clean, split
from bot.survey.parsing.results import Unreadable
from bot.survey.parsing.spelling import Fit, resembles
from bot.survey.parsing.vocabulary import vocabulary

_BREAK = re.compile(r"[\n,;:|=]")


class Name(NamedTuple):
    issue: int
    atoms: list[Atom]


class Match(NamedTuple):
    """The fields are in order of importance: the greatest match wins."""

    length: int
    complete: bool
    fit: Fit
    issue: int


class Names:
    def __init__(self, issues: Sequence[Sequence[str]], language: str) -> None:
        self._vocabulary = vocabulary(language)
        self._places: dict[str, list[tuple[Name, int]]] = defaultdict(list)
        self._by_stem: dict[str, set[str]] = defaultdict(set)
        self._by_initial: dict[str, set[tuple[str, str]]] = defaultdict(set)
        self._fits = lru_cache(maxsize=512)(self._find_fits)
        for issue, names in enumerate(issues):
            for name in names:
                self._add(Name(issue, split(clean(name))[0]))

    def at(self, atoms: Sequence[Atom], start: int) -> Match | None:
        matches = sorted(set(self._matches(atoms, start)), reverse=True)
        if len(matches) > 1 and _rivals(matches[0], matches[1:]):
            raise Unreadable
        return matches[0] if matches else None

    def has(self, word: str) -> bool:
        return word in self._places

    def _add(self, name: Name) -> None:
        if all(atom.key.isdigit() and len(atom.key) <= 3 for atom in name.atoms):
            return  # it could not be told from a share
        for place, atom in enumerate(name.atoms):
            self._places[atom.key].append((name, place))
            for form in self._vocabulary.without_article(atom.key):
                self._by_initial[form[:1]].add((form, atom.key))
                for stem in self._vocabulary.stems(form):
                    self._by_stem[stem].add(atom.key)

    def _find_fits(self, typed: str) -> dict[str, Fit]:
        """The names' words that this one may stand for."""
        fits: dict[str, Fit] = {}
        if typed.isalpha() and not self._vocabulary.knows(typed):
            forms = self._vocabulary.unprefixed(typed)
            fits |= dict.fromkeys(self._resembled(typed, forms), Fit.LOOSE)
            for stem in {stem for form in forms for stem in self._vocabulary.stems(form)}:
                fits |= dict.fromkeys(self._by_stem.get(stem, ()), Fit.INFLECTED)
        if self.has(typed):
            fits[typed] = Fit.EXACT
        return fits

    def _resembled(self, typed: str, forms: list[str]) -> Iterator[str]:
        if any(self._vocabulary.knows(form) for form in forms):
            return
        for form in forms:
            for spelling, word in self._by_initial.get(form[0], ()):
                if spelling.startswith(typed) or resembles(form, spelling):
                    yield word

    def _matches(self, atoms: Sequence[Atom], start: int) -> Iterator[Match]:
        for word in self._fits(atoms[start].key):
            for name, place in self._places[word]:
                if place and word.isdigit():
                    continue
                fits = self._follow(atoms, start, name.atoms[place:])
                complete = len(fits) == len(name.atoms)
                if complete or self._is_telling(atoms[start : start + len(fits)]):
                    yield Match(len(fits), complete, min(fits), name.issue)

    def _follow(self, atoms: Sequence[Atom], start: int, words: list[Atom]) -> list[Fit]:
        """Walk along a name. Words may be left out, but not the one before a number in it."""
        fits: list[Fit] = []
        skipped = False
        for word in words:
            typed = start + len(fits)
            if typed == len(atoms) or (fits and _is_cut(atoms[typed].gap, word.gap)):
                break
            fit = self._fits(atoms[typed].key).get(word.key, Fit.NONE)
            skipped = not fit or (skipped and word.key.isdigit())
            if not skipped:
                fits.append(fit)
        return fits

    def _is_telling(self, part: Sequence[Atom]) -> bool:
        """Part of a name stands for it, unless it is only a number or only words like "and"."""
        words = [atom.key for atom in part if not atom.key.isdigit()]
        return 0 < len(words) < len(part) or not all(map(self._vocabulary.knows, words))


def _is_cut(typed_gap: str, own_gap: str) -> bool:
    return any(mark not in own_gap for mark in _BREAK.findall(typed_gap))


def _rivals(best: Match, others: list[Match]) -> bool:
    """Whether another issue fits as well, or is spelled better though named in part."""
    return any(
        other.issue != best.issue
        and other.length == best.length
        and (other[:3] == best[:3] or (other.fit > best.fit == Fit.LOOSE))
        for other in others
    )


@lru_cache(maxsize=64)
def names_of(issues: tuple[tuple[str, ...], ...], language: str) -> Names:
    return Names(issues, language)
