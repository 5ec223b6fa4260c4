"""The console's Edit: pages of texts and settings to tap, and the request for a new value.

A button has 64 bytes, so it names a page or a key by a checksum. Every command also carries the
language in which the texts are shown and typed.
"""

import re
from collections.abc import Sequence
from zlib import crc32

from bot.errors import Problem, shorten
from bot.handlers.researcher.base.command import Plan, Prompt
from bot.handlers.researcher.editing import changing
from bot.handlers.researcher.opening import pairs
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Button, Code, Line, in_fitting_rows
from bot.polls.editing.entries import Entry, entries
from bot.polls.parts.keys import Live
from bot.polls.poll import Poll
from bot.polls.reading.pairs import example_pairs, read_pairs
from bot.storage.records import naming, polls
from bot.storage.records.polls import StoredPoll
from locales import english_name, in_order, languages
from strategies.builtin.model_comparison import ModelComparison
from strategies.builtin.own_pairs import OwnPairs
from strategies.registry import as_typed

_FIRST, _SETTINGS, _DESIGN = "Texts and quota", "Settings", "Design"
_PANEL, _LANGUAGES = "Paid panel", "Translations"
_ONLY_BY_FILE = (
    *("code", "purpose", "story_languages", "exact"),
    *("questions", "name", "kind", "accept"),
)
_OF_RESEARCH = (
    *("display", "introduction", "probes", "repeats", "recontact"),
    *("strategy", "alertness", "panel"),
)
_SHOWN = 3000  # characters of a text that is about to be replaced

Holders = list[tuple[StoredPoll, Entry]]  # one key, in each of the polls that have it


def show(turn: Turn, word: str, page_id: str = "", language: str = "") -> None:
    """List one page of the polls' texts and settings, with a button for each that may change."""
    chosen = naming.named(turn.db, [word])
    pages, language = _pages(chosen), _language(chosen, language)
    page = next((name for name in (*pages, _LANGUAGES) if _id(name) == page_id), _FIRST)
    is_live = any(polls.is_live(turn.db, stored.id) for stored in chosen)
    body: list[Block]
    if page == _LANGUAGES:
        known = in_order([*languages(), *(x for one in chosen for x in one.poll.named_languages)])
        buttons = [_to_page(word, _FIRST, code, english_name(code)) for code in known]
        body = ["Which language? A new one is offered once every text is given in it."]
    else:
        body, buttons = _listing(word, pages[page], language, is_live)
    if page == _FIRST:
        others = sorted([*pages, _LANGUAGES][1:], key=lambda name: name.startswith("Question"))
        labels = {name: f"{name} ›" for name in others}
        if is_live and _DESIGN in labels:
            labels[_DESIGN] = "Frozen design ›"
        onward = [_to_page(word, name, language, label) for name, label in labels.items()]
    else:
        onward = [_to_page(word, _FIRST, language, "‹ Edit")]
    is_default = language == chosen[0].poll.default_language
    title = f"Edit {word}: {page.lower()}" + (
        "" if is_default else f", in {english_name(language)}"
    )
    rows = [*in_fitting_rows(buttons), *in_fitting_rows(onward)]
    turn.reply_in_parts(Bold(title), *body, buttons=rows)


def type_value(
    turn: Turn, word: str, key_id: str, language: str, typed: str | None = None
) -> Plan | Prompt | None:
    """Ask for a key's new value, and then for leave to save it."""
    holders, language, back = _find(turn, word, key_id, language)
    stored, entry = holders[0]
    if entry.key == pairs.KEY and stored.poll.strategy_table["name"] == OwnPairs.name:
        issues = stored.poll.issue_names()
        if typed is not None:
            return _save(turn, holders, language, read_pairs(typed, issues), back)
        template = f"/edit_choice {word} {key_id} {language} {pairs.TEMPLATE}"
        buttons = [[Button("Send me a template", template)], [back]]
        request = [Bold("New pairs, in place of all the present ones"), pairs.request(issues)]
        return Prompt(request, buttons, verbatim=True, takes_file=True)
    if typed is not None:
        return _save(turn, holders, language, entry.read(typed), back)
    choices = [
        Button(label, f"/edit_choice {word} {key_id} {language} {_id(label)}")
        for label in entry.choices
    ]
    values = _values(holders, language)
    now: list[Line] = [f"Now: {shorten(' / '.join(values), _SHOWN)}"]
    if len(values[0]) > _SHOWN:
        now.append("⚠ This is only its start. To mend a part of it, edit the poll's /file.")
    elif entry.is_text and entry.value and len(values) == 1:  # as code, a tap copies it
        now = ["Now (tap to copy):", Code(values[0])]
    where = f" in {english_name(language)}" if _is_one_version(holders, language) else ""
    how = "Tap one." if entry.is_choice else f"Type the new {'text' if entry.is_text else 'value'}."
    rows = [*in_fitting_rows(choices), [back]]
    return Prompt(
        [[Bold((entry.field.description or entry.label) + where), *now], how],
        rows,
        verbatim=True,
    )


def tap_value(
    turn: Turn, word: str, key_id: str, language: str, choice_id: str, typed: str | None = None
) -> Plan | Prompt | None:
    """Ask for leave to save the value that was tapped, or send the pairs to be edited."""
    holders, language, back = _find(turn, word, key_id, language)
    stored, entry = holders[0]
    if choice_id == pairs.TEMPLATE:
        if typed is None:  # the answer to the prompt comes back here
            pairs.send_template(turn, stored.poll.issue_names(), entry.value)
        return type_value(turn, word, key_id, language, typed)
    for label, value in entry.choices.items():
        if _id(label) == choice_id:
            return _save(turn, holders, language, value, back)
    raise Problem("That choice is no longer there. Open Edit again.")


def _save(
    turn: Turn, holders: Holders, language: str, value: str | None, back: Button
) -> Plan | None:
    chosen = [stored for stored, _ in holders]
    key, label = holders[0][1].key, holders[0][1].label
    if value is not None and _is_one_version(holders, language):
        key += f".{language}"
    values = {key: value, **_needed_with(key, value, chosen[0].poll)}
    try:
        plans = changing.plan_values(turn, chosen, values)
    except Problem as problem:  # it opens with a poll file's key, which Edit never shows
        raise Problem(re.sub(r"^[\w.]+: ", lambda _: f"{label}: ", str(problem))) from None
    return changing.ask(turn, chosen, plans, "✓ Save", onward=[[back]])


def _needed_with(key: str, value: str | None, poll: Poll) -> dict[str, str | None]:
    """Other keys that a value would be refused without, since Edit takes one key at a time."""
    if key == "languages" and value in languages() and poll.language not in (None, value):
        return {"language": value}
    if key != "strategy" or value == poll.strategy_table["name"]:
        return {}
    if value == OwnPairs.name:
        return {pairs.KEY: as_typed(example_pairs(poll.size))}
    if value == ModelComparison.name:
        return {"strategy.models": "kl,l1", "strategy.normalization": "fair"}
    return {}


def _is_one_version(holders: Holders, language: str) -> bool:
    """Whether what is typed is for this language alone. A new or shared text is for them all."""
    return any(
        isinstance(entry.value, dict) or language != stored.poll.default_language
        for stored, entry in holders
        if entry.is_text and entry.value
    )


def _listing(
    word: str, keys: dict[str, Holders], language: str, is_live: bool
) -> tuple[list[Block], list[Button]]:
    free: list[Line] = []
    frozen: list[Line] = []
    buttons = []
    for key, holders in keys.items():
        entry, values = holders[0][1], _values(holders, language)
        value = shorten(" ".join(" / ".join(values).split()), 60)
        line = f"• {entry.label}: {'differs, ' if len(values) > 1 else ''}{value}"
        is_unset = entry.live is Live.WORDING and entry.value is None
        if is_live and (entry.live is Live.FROZEN or is_unset):
            frozen.append(line)
        else:
            free.append(line)
            buttons.append(Button(entry.label, f"/edit_key {word} {_id(key)} {language}"))
    if frozen:
        frozen.insert(0, Bold("Frozen, since people have begun:"))
    hint = "Tap what you want to change." if buttons else "A copy of the poll can differ in these."
    return [free, frozen, hint], buttons


def _values(holders: Holders, language: str) -> list[str]:
    """The key's different values among the polls, in words."""
    found = []
    for stored, entry in holders:
        value, default = entry.value, stored.poll.default_language
        if entry.is_text and value:
            texts = value if isinstance(value, dict) else dict.fromkeys(stored.poll.offered, value)
            value = texts.get(language) or f"⚠ to translate: {texts[default]}"
        found.append(entry.in_words(value))
    return list(dict.fromkeys(found))


def _pages(chosen: Sequence[StoredPoll]) -> dict[str, dict[str, Holders]]:
    pages: dict[str, dict[str, Holders]] = {_FIRST: {}, _SETTINGS: {}}
    for stored in chosen:
        for key, entry in entries(stored.poll).items():
            if page := _page_of(entry, stored.poll):
                pages.setdefault(page, {}).setdefault(key, []).append((stored, entry))
    return pages


def _page_of(entry: Entry, poll: Poll) -> str | None:
    """The page that lists an entry. None if it does nothing here, or only a file sets it."""
    table, *inner = entry.key.split(".")
    is_own_story = entry.key in ("story", "issues") and not isinstance(poll.story, str)
    is_unused = entry.value is None and (entry.live is Live.FROZEN or table == "questions")
    is_by_file = table != "panel" and [table, *inner][-1] in _ONLY_BY_FILE
    if is_own_story or is_unused or is_by_file or (poll.is_decision and table in _OF_RESEARCH):
        return None
    if table == "questions":
        return f"Question {inner[0]}"
    if table == "panel":
        return _PANEL
    if entry.is_text or entry.key == "quota":
        return _FIRST
    return _DESIGN if entry.live is Live.FROZEN else _SETTINGS


def _find(turn: Turn, word: str, key_id: str, language: str) -> tuple[Holders, str, Button]:
    """The key that a button names, its language, and the button back to its page."""
    chosen = naming.named(turn.db, [word])
    language = _language(chosen, language)
    for page, keys in _pages(chosen).items():
        for key, holders in keys.items():
            if _id(key) == key_id:
                return holders, language, _to_page(word, page, language, "‹ Edit")
    raise Problem(f"{word} no longer has that text or setting. Open Edit again.")


def _language(chosen: Sequence[StoredPoll], code: str) -> str:
    known = (*languages(), *(code for one in chosen for code in one.poll.named_languages))
    return code if code in known else chosen[0].poll.default_language


def _to_page(word: str, page: str, language: str, label: str) -> Button:
    return Button(label, f"/edit {word} {_id(page)} {language}")


def _id(name: str) -> str:
    return f"{crc32(name.encode()):x}"
