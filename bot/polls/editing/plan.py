"""The one plan behind every edit of a poll: /set, /copy, Edit, a poll file and `poll add`.

Once someone has begun, whatever gives a stored answer its meaning is frozen, and a rewording is
asked about. Whether or not anyone has, so is the loss of a text, a translation or a language.
Anything else is done at once.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from bot.errors import shorten
from bot.polls.editing.cautions import language_names
from bot.polls.editing.changes import Change, changes, plain, rivals, value_of, versions
from bot.polls.editing.entries import Entry, entries
from bot.polls.parts.keys import Live
from bot.polls.parts.ready import is_ready_text
from bot.polls.parts.texts import Text, spellings
from bot.polls.poll import Poll
from locales import english_name


class EditPlan(NamedTuple):
    """What an edit would do. It is refused if anything is `frozen`."""

    before: Poll
    after: Poll
    changes: list[Change]
    frozen: list[str]
    rewordings: list[Change]  # of texts that people have answered under
    losses: list[str]  # of texts and translations, as sentences
    narrowing: list[str]  # of the languages offered, as a sentence

    @property
    def must_ask(self) -> bool:
        """Whether the researcher has to confirm it."""
        return bool(self.rewordings or self.losses or self.narrowing)

    def lines(self, but: Collection[Change] = ()) -> list[str]:
        """Say what changes, a line each. The settings come first, lest many texts hide one."""
        settings = (one.line for one in self.changes if not one.is_text)
        texts = (one.line for one in self.changes if one.is_text and one not in but)
        return [*settings, *_about_the_offer(self.before, self.after), *texts, *self._kept_codes()]

    def _kept_codes(self) -> Iterator[str]:
        found = entries(self.after)
        for key in dict.fromkeys(change.key for change in self.changes if change.old):
            code = value_of(found, key.removesuffix(".text") + ".code")
            if code and code not in spellings(found[key].value):
                yield f'{found[key].label} is still exported as "{code}"'


def plan_edit(before: Poll, after: Poll, is_live: bool) -> EditPlan:
    """Plan the change from one poll to another. `is_live` says whether anyone has begun."""
    found = list(changes(before, after))
    if not is_live:  # no answer can be mislabelled
        found = [change._replace(is_rewording=False, doubt=None) for change in found]
    return EditPlan(
        before,
        after,
        found,
        frozen=frozen_changes(before, after) if is_live else [],
        rewordings=[change for change in found if change.is_rewording],
        losses=list(_losses(before, after)),
        narrowing=list(_narrowing(before, after)),
    )


def rewordings(before: Poll, after: Poll) -> list[Change]:
    """Every mended or newly translated text among those that give the answers their meaning."""
    return [change for change in changes(before, after) if change.is_rewording]


def frozen_changes(before: Poll, after: Poll) -> list[str]:
    """What differs among the things that must not change once people have answered."""
    old, new = entries(before), entries(after)
    is_same_story = before.resolved_story == after.resolved_story  # a built-in one, written out
    labels: dict[str, str] = {}
    harms: list[str] = []
    for key, entry in (old | new).items():
        table = key.partition(".")[0]
        if entry.live is Live.FREE or table in labels or (table == "story" and is_same_story):
            continue
        was, now = value_of(old, key), value_of(new, key)
        if entry.live is Live.WORDING and was and now:
            harms += _harms(old[key], now, old, before)
        elif was != now:
            labels[key] = entry.label
    return list(labels.values() or dict.fromkeys(harms))


def _harms(entry: Entry, new: Text, old: dict[str, Entry], before: Poll) -> Iterator[str]:
    """A translation in use that would go, or a name that would move to another's place."""
    others = set(map(plain, rivals(old, entry))) - set(map(plain, spellings(entry.value)))
    for language, _, now in versions(entry.value, new, before):
        if now is not None and plain(now) in others:
            yield f"The order of {entry.group}"
        if now is None and language and before.can_go_on_in(language):
            yield f"{entry.label} (it would lose its {english_name(language)})"


def _losses(before: Poll, after: Poll) -> Iterator[str]:
    new, removed = entries(after), []
    for key, entry in entries(before).items():
        if not entry.is_text or entry.value is None:
            continue
        now = value_of(new, key)
        had = entry.value if isinstance(entry.value, dict) else {None: entry.value}
        own = [code for code, text in had.items() if not is_ready_text(text, code)]
        if now is None and own:
            removed.append(entry.label)
        elif isinstance(now, str) and len(set(had.values())) > 1:
            yield (
                f"{entry.label} is now in {language_names(filter(None, had))}. One text for "
                "everyone would take the place of them all. To change one language alone, write "
                f"{key}.{before.default_language}=…"
            )
        elif isinstance(now, dict) and (lost := [code for code in own if code and code not in now]):
            yield f"{entry.label} would lose its {language_names(lost)}."
    if removed:
        yield f"These texts would be removed: {shorten(', '.join(removed), 400)}."


def _narrowing(before: Poll, after: Poll) -> Iterator[str]:
    if lost := [language for language in before.offered if language not in after.offered]:
        way_around = (
            f" To go on offering it, give each text in it too, as in consent.{lost[0]}=…, "
            "or give one text for all languages, as in consent=…"
        )
        yield (
            f"Newcomers would no longer be offered {language_names(lost)}. "
            "Whoever has begun keeps their language."
            + (way_around if lost[0] not in after.written_in else "")
        )


def _about_the_offer(before: Poll, after: Poll) -> Iterator[str]:
    if before.offered != after.offered:
        old, new = language_names(before.offered), language_names(after.offered)
        yield f"Languages offered: {old} → {new}"
    translated = set(after.written_in) & set(after.named_languages)
    if waiting := translated - {*before.written_in, *after.offered}:
        yield f"{language_names(sorted(waiting))} is whole, but outside the poll's language limit"
