"""Polls in a few lines: what they ask, what to beware of, and how people get in."""

import asyncio
from collections import defaultdict
from collections.abc import Iterable, Sequence

from bot.cards import card_cautions
from bot.errors import shorten
from bot.handlers.researcher.opening.precision import margin
from bot.handlers.researcher.recruiting.links import way_in
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Button, Code, Line
from bot.polls.editing.cautions import cautions, filter_caution, language_names
from bot.polls.editing.entries import entries
from bot.polls.editing.leaning import leaning_caution
from bot.polls.paper import departures, term
from bot.polls.parts.own_questions import OwnQuestion
from bot.polls.parts.texts import in_language
from bot.polls.poll import Poll
from bot.storage.records import polls
from bot.storage.records.naming import free_code
from bot.storage.records.polls import StoredPoll
from locales import DEFAULT_LANGUAGE
from strategies import AGGREGATION_RULES, Question
from strategies.builtin.own_pairs import OwnPairs
from strategies.trials import sample_questions

_MAX_CAUTIONS = 6
_MAX_MERGED = 12  # lines


def describe(poll: Poll) -> list[Line]:
    """List what a poll asks, and of whom."""
    if poll.is_decision:
        return _decision(poll)
    return [
        *_story(poll),
        *_type_of_poll(poll),
        *_amount_and_rule(poll),
        *_questions(poll),
        *(["Settings: as in the paper"] if departures(poll) == [] else []),
        *_audience(poll),
        *_quota(poll),
    ]


def describe_paper(made: Sequence[Poll]) -> list[Line]:
    """List what the paper's polls have in common."""
    first = made[0]
    labels = {key.split(".")[-1]: x.label for poll in made for key, x in entries(poll).items()}
    altered = dict.fromkeys(labels[key] for poll in made for key in departures(poll) or ())
    but = f", except for: {'; '.join(altered)}" if altered else ""
    quota = f"{first.quota} in each, {first.quota * len(made)} in all" if first.quota else "none"
    return [
        f"They use the paper's published settings{but}.",
        *_story(first),
        *_audience(first),
        f"Quota: {quota}",
    ]


def warnings(turn: Turn, chosen: Sequence[Poll], with_filter: bool = True) -> list[Line]:
    """Warn of what is seldom meant in these polls."""
    samples = turn.slow(_samples, chosen)
    of_cards = turn.awaited(_card_cautions, chosen, samples)
    of_filters = turn.slow(_filter_cautions, chosen) if with_filter else [[] for _ in chosen]
    found = [
        [*of_filter, *of_card, *cautions(poll)]
        for poll, of_filter, of_card in zip(chosen, of_filters, of_cards, strict=True)
    ]
    return [f"⚠ {caution}" for caution in merged(chosen, found)[:_MAX_CAUTIONS]]


def merged(chosen: Sequence[Poll], lines_of_each: Iterable[Sequence[str]]) -> list[str]:
    """Give each line once, and name the polls that it is about unless it is about all."""
    codes_by_line = defaultdict(list)
    for poll, lines in zip(chosen, lines_of_each, strict=True):
        for line in dict.fromkeys(lines):
            codes_by_line[line].append(poll.code)
    found = [
        line if len(codes) == len(chosen) else f"{_some(codes)}: {line}"
        for line, codes in codes_by_line.items()
    ]
    return _at_most(found)


def _at_most(lines: list[str]) -> list[str]:
    more = len(lines) - _MAX_MERGED
    return lines if more <= 0 else [*lines[:_MAX_MERGED], f"and {more} more"]


def _some(codes: list[str]) -> str:
    return (
        ", ".join(codes) if len(codes) <= 6 else f"{', '.join(codes[:3])} and {len(codes) - 3} more"
    )


def _samples(chosen: Sequence[Poll]) -> list[Sequence[Question]]:
    return [sample_questions(poll.strategy, poll.size) for poll in chosen]


def _filter_cautions(chosen: Sequence[Poll]) -> list[list[str]]:
    # Several at once are the paper's, whose pairs must stay as they were published.
    checks = (filter_caution, leaning_caution) if len(chosen) == 1 else (filter_caution,)
    return [[caution for check in checks if (caution := check(poll))] for poll in chosen]


async def _card_cautions(
    chosen: Sequence[Poll], samples: Sequence[Sequence[Question]]
) -> list[list[str]]:
    """A coroutine, since cards may be drawn only on the event loop."""
    found = []
    for poll, sample in zip(chosen, samples, strict=True):
        found.append(card_cautions(poll, sample))
        await asyncio.sleep(0)  # participants' taps go between
    return found


def _story(poll: Poll) -> list[Line]:
    order = " (in a random order for each person)" if poll.shuffle_issues else ""
    names = (f"   {number}. {name}" for number, name in enumerate(poll.issue_names(), 1))
    if poll.is_decision:
        return [f"Title: {poll.title()}", f"Items:{order}", *names]
    return [f"Story: {poll.title()}", f"Issues: {poll.size}{order}", *names]


def _type_of_poll(poll: Poll) -> list[Line]:
    """The type, and those of its settings that are not the usual ones."""
    kind, *settings = (x for key, x in entries(poll).items() if key.startswith("strategy"))
    unusual = [x for x in settings if x.in_words(x.value) != x.in_words(x.field.default)]
    lines = [shorten(f"   {x.label}: {x.in_words(x.value)}", 200) for x in unusual[:8]]
    if isinstance(poll.strategy, OwnPairs):
        pairs = enumerate(poll.strategy.pairs, 1)
        lines = _at_most([f"   {number}. {one} or {other}" for number, (one, other) in pairs])
    formulas = (f"Formula: {name} = {x.text}" for name, x in poll.formulas.items())
    return [f"{kind.label}: {kind.in_words(kind.value)}", *lines, *formulas]


def _decision(poll: Poll) -> list[Line]:
    """A group's vote, without the words of research."""
    lines = [*_story(poll), *_amount_and_rule(poll), *_own_questions(poll)]
    lines.append(f"Language: {language_names(poll.offered)}")
    if poll.thanks:
        lines.append(
            f"After voting: {shorten(in_language(poll.thanks, poll.default_language), 200)}"
        )
    if poll.quota:
        lines.append(f"It stops at {poll.quota} votes")
    return lines


def _amount_and_rule(poll: Poll) -> list[Line]:
    lines: list[Line] = []
    if money := poll.money:
        lines.append(f"To divide: {money.text(money.total, DEFAULT_LANGUAGE)}")
    if rule := poll.chosen_rule:
        lines.append(f"Rule: {AGGREGATION_RULES[rule].title}")
    return lines


def _questions(poll: Poll) -> list[Line]:
    if not poll.question_count:
        return ["Questions: none, only the ideal budget"]
    lines: list[Line] = [f"Questions: {poll.question_count}, with the two alertness checks"]
    if poll.probes:
        lines.append(f"   {poll.probes} of them set the ideal against a near budget")
    if poll.repeats:
        lines.append(f"   {poll.repeats} of them ask an earlier pair again")
    return [
        *lines,
        f"Introduction and practice question: {'yes' if poll.introduction else 'no'}",
        f"Shown as: {poll.display}s",
        f"Failed checks allowed: {poll.alertness.max_failures}",
    ]


def _audience(poll: Poll) -> list[Line]:
    lines = [*_own_questions(poll), f"Languages: {language_names(poll.offered)}"]
    if poll.consent:
        lines.append("Your consent text comes before Start")
    if poll.thanks:
        lines.append("Your closing text comes at the end")
    if poll.panel.require_id:
        lines.append("A panel id is required")
    if poll.panel.returns:
        lines.append(f"Returns to the panel: {', '.join(poll.panel.returns).replace('_', ' ')}")
    return lines


def _own_questions(poll: Poll) -> list[Line]:
    def name(question: OwnQuestion) -> str:
        return question.name + (" (screens people out)" if question.accept else "")

    return [
        shorten(f"Your questions, {when} the budgets: {', '.join(names)}", 200)
        for when in ("before", "after")
        if (names := [name(one) for one in poll.own_questions if one.when == when])
    ]


def _quota(poll: Poll) -> list[Line]:
    if poll.quota is None:
        return ["Quota: none"]
    within = f", for a headline within {margin(poll, poll.quota)}" if poll.question_count else ""
    return [
        f"Quota: {poll.quota}{within}",
        f"Start holds a place until {poll.reserve_minutes:g} min of silence"
        if poll.reserve_minutes
        else "No places are held: whoever has begun can overshoot the quota",
    ]


def announce(turn: Turn, stored: StoredPoll, note: Block = None) -> None:
    """Reply with the summary of a new poll."""
    poll, code = stored.poll, stored.poll.code
    warned = warnings(turn, [poll])  # first, since each of its slow calls runs the handler again
    turn.reply_in_parts(
        [Bold(f"{code} is open"), *describe(poll)],
        note,
        warned,
        way_in(turn, polls.resolve_link(turn.db, code)),
        buttons=[[Button("Try it", f"/preview {code}"), Button(f"Go to {code}", f"/poll {code}")]],
    )


def open_paper(turn: Turn, made: Sequence[Poll]) -> None:
    """Open those of the paper's polls that are not there yet, and say what comes next."""
    new = [poll for poll in made if not polls.resolve_link(turn.db, poll.code)]
    for poll in new:
        polls.add(turn.db, poll, turn.update.at)
    prefix = made[0].code.partition("_")[0] + "_*"
    lines: list[Line] = [
        (Code(poll.code), f" {term(poll)}" if poll in new else " was there already")
        for poll in made
    ]
    turn.reply_in_parts(
        [Bold(f"The paper's polls are open: {len(new)}"), *describe_paper(new)]
        if new
        else Bold("No poll is opened"),
        lines,
        ("Those that were there keep their keys. To change them: ", Code(f"/set {prefix} …"))
        if len(new) < len(made)
        else None,
        warnings(turn, new),
        "One link can assign people among them at random, or each can have its own.",
        buttons=[
            [Button("One link for all", f"/split {free_code(turn.db, 'study')} {prefix}")],
            [Button("Keep them apart", f"/poll {prefix}")],
        ],
    )
