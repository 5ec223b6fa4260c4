"""What a typed message or a key adds to a budget that may be known in part.

A text is tried in this order: as the rest of what is known, as a whole budget, and as a part or a
correction. What fits none of these changes nothing, and the person is told so.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from bot.survey.parsing import (
    Cause,
    Kind,
    Parts,
    Refused,
    after_correction,
    kinds_in,
    read_amounts,
    read_budget,
    read_parts,
)
from bot.survey.scale import THOUSAND, Scale
from bot.survey.state import Draft, Known, Notice, Shares
from locales import get_translator, marked
from strategies.budgets import STEP, TOTAL

KEYS = range(0, TOTAL + 1, STEP)  # every issue gets the whole keypad
GivenShares = Mapping[int, Fraction | float]  # by issue
CONFIRMATION = marked("Is this your ideal budget?")
_MOST_READINGS = 3  # as many buttons as fit a row
_FAR_FROM_TOTAL = Refused(Cause.FAR_FROM_TOTAL)


@dataclass(frozen=True)
class SoFar:
    """What a message is read against."""

    issues: Sequence[Sequence[str]]  # each one's spellings
    language: str
    scale: Scale
    known: Known
    latest: int | None = None  # the issue whose share came last, if it came alone
    to_confirm: Draft | None = None

    @property
    def has_shares(self) -> bool:
        return set(self.known) != {None}


@dataclass(frozen=True)
class Input:
    """Either whole budgets, or the shares known so far. With neither, nothing changes."""

    drafts: tuple[Draft, ...] = ()
    known: Known = ()
    maybe_ranks: bool = False
    in_parts: bool = False  # the text was one part of the budget
    in_doubt: bool = False  # the text may have meant a change to the budget that is to be confirmed
    notice: Notice | Refused | None = None


def from_text(text: str, so_far: SoFar) -> Input:
    """Read one message."""
    _, is_pasted, below = text.partition(get_translator(so_far.language).gettext(CONFIRMATION))
    if is_pasted:  # of the bot's own confirmation, only the budget under its question counts
        text = below.strip().partition("\n\n")[0]
    text = so_far.scale.without_currency(text, so_far.language)
    corrected = after_correction(text, so_far.language)
    given = _read(corrected or text, so_far, is_correction=corrected is not None)
    # "No 50 30 20" denies the very budget that it holds.
    if corrected and so_far.to_confirm and given.drafts == (so_far.to_confirm,):
        return Input(in_doubt=True)
    return given


def _read(text: str, so_far: SoFar, is_correction: bool) -> Input:
    """Try a text as the rest of the known shares, then as a whole budget, then as less."""
    kinds = kinds_in(text, so_far.issues, so_far.language)
    is_about_the_others = so_far.has_shares and bool(kinds & {Kind.REST, Kind.EACH})
    if is_about_the_others and (completed := _whole(_after_known(text, so_far), so_far)).drafts:
        return replace(completed, in_parts=True)
    whole = _whole(text, so_far)
    if isinstance(whole.notice, Refused):
        return _less_than_whole(text, kinds, whole.notice, so_far, is_correction)
    if is_about_the_others and whole.drafts[0].total is not None:
        # It adds up neither with the known shares nor without them.
        return Input(known=so_far.known, notice=Refused(Cause.UNCLEAR))
    return whole


def _less_than_whole(
    text: str, kinds: set[Kind], refusal: Refused, so_far: SoFar, is_correction: bool
) -> Input:
    """Read a text that was refused as a whole budget: it may be a change, or some of the shares."""
    parts = Parts() if refusal == _FAR_FROM_TOTAL else _parts(text, so_far)
    if so_far.to_confirm:
        if not kinds:  # such as "yes"
            return Input(notice=Notice.TAP_TO_CONFIRM)
        is_all_read = refusal.cause is Cause.MISSING_ISSUE
        return _change(so_far.to_confirm, parts.named if is_all_read else {}, so_far.scale)
    if parts.bare and so_far.has_shares and (is_correction or Kind.HESITATION in kinds):
        return _second_thought(parts.bare, so_far, is_correction)
    if parts == Parts() and Kind.NAME not in kinds and not any(map(str.isdigit, text)):
        return Input(known=so_far.known, notice=Notice.WHAT_IS_AN_IDEAL)
    return _add(parts, refusal, so_far)


def _whole(text: str, so_far: SoFar) -> Input:
    """Read a text as a whole budget: its readings, or else the refusal as the notice."""
    result = read_budget(text, so_far.issues, so_far.language)
    readings = [] if isinstance(result, Refused) else [one.amounts for one in result.readings]
    scale = so_far.scale
    drafts = _in_money(text, readings, so_far) if scale.money else tuple(map(scale.draft, readings))
    if isinstance(result, Refused):
        return Input(drafts, notice=None if drafts else result)
    if not drafts:
        return Input(notice=_FAR_FROM_TOTAL)
    return Input(drafts, maybe_ranks=result.may_be_ranks and len(drafts) == 1)


def _in_money(
    text: str, in_points: Sequence[Sequence[Fraction]], so_far: SoFar
) -> tuple[Draft, ...]:
    """The readings that add up, or failing that those that are not wild; the likeliest first."""
    scale, against = so_far.scale, (so_far.issues, so_far.language)
    whole = Fraction(str(scale.whole))
    in_thousands = read_amounts(text, *against, whole / THOUSAND)
    readings = [
        *read_amounts(text, *against, whole),
        *read_amounts(scale.without_thousands(text, so_far.language), *against, whole),
        *in_points,
        *(one for one in in_thousands if sum(one) * THOUSAND == whole),
    ]
    # Where "the rest" makes several add up, the likeliest leaves the least to it.
    readings.sort(key=lambda one: (scale.miss(one), -sum(one) / max(one), abs(sum(one) - whole)))
    drafts: dict[Shares, Draft] = {}
    for draft in (scale.draft(one) for one in readings if not scale.is_wild(one)):
        drafts.setdefault(draft.shares, draft)
    adding_up = tuple(draft for draft in drafts.values() if draft.total is None)
    return (adding_up or tuple(drafts.values()))[:_MOST_READINGS]


def _parts(text: str, so_far: SoFar) -> Parts:
    """Read a text as some of the shares, in the poll's unit."""
    scale, against = so_far.scale, (so_far.issues, so_far.language)
    if scale.money is None:
        return read_parts(text, *against)
    plain = scale.without_thousands(text, so_far.language)
    as_amounts = read_parts(plain, *against, Fraction(str(scale.whole)))
    # Whoever gave the budget in percents corrects it in percents.
    is_of_percents = so_far.to_confirm is not None and so_far.to_confirm.in_percents
    points = read_parts(text, *against).named if is_of_percents else {}
    if not points or max(points.values()) > TOTAL:
        return as_amounts
    return Parts({issue: Fraction(scale.of_percent(share)) for issue, share in points.items()})


def _after_known(text: str, so_far: SoFar) -> str:
    """Put the known shares before a text such as "the others 45 each"."""
    said = [
        f"{spellings[0]} {share:.12g}"
        for spellings, share in zip(so_far.issues, so_far.known, strict=True)
        if share is not None
    ]
    return ", ".join([*said, text])


def _add(parts: Parts, refusal: Refused, so_far: SoFar) -> Input:
    """Take named shares for their issues, and bare ones for the issues that are next."""
    known = so_far.known
    waiting = [issue for issue, share in enumerate(known) if share is None]
    given: GivenShares = parts.named
    if parts.rest and len(waiting) > 1 and so_far.scale.left_over(known):
        return _rest_for_several(waiting, so_far)
    if parts.rest:
        given = {waiting[0]: so_far.scale.left_over(known)}
    elif 0 < len(parts.bare) <= len(waiting):
        given = dict(zip(waiting, parts.bare, strict=False))
    if not given and refusal == Refused(Cause.WRONG_COUNT, 1):  # one number would have done
        return Input(known=known, notice=Notice.NUMBER_UNREAD)
    if not given:
        is_known = refusal.cause is Cause.MISSING_ISSUE and known[refusal.count] is not None
        return Input(known=known, notice=Refused(Cause.UNCLEAR) if is_known else refusal)
    if max(given.values()) > so_far.scale.whole:
        return Input(known=known, notice=Notice.SHARE_TOO_LARGE)
    remark = refusal if refusal.cause in (Cause.UNKNOWN_ISSUE, Cause.ISSUE_TWICE) else None
    added = from_shares(with_shares(known, given), so_far.scale)
    return replace(added, in_parts=True, notice=added.notice or remark)


def _rest_for_several(waiting: Sequence[int], so_far: SoFar) -> Input:
    """Ask whether "the rest" is for all the issues that wait, or for the next one alone."""
    left = Fraction(str(so_far.scale.left_over(so_far.known)))
    given = [Fraction(str(share or 0)) for share in so_far.known]
    drafts = []
    for takers in (waiting, waiting[:1]):
        amounts = [left / len(takers) if n in takers else share for n, share in enumerate(given)]
        drafts.append(so_far.scale.draft(amounts))
    return Input(tuple(drafts), in_parts=True)


def _second_thought(numbers: Sequence[Fraction], so_far: SoFar, is_correction: bool) -> Input:
    """The text "oops 40" replaces the last share. "Maybe 40" may also be the next one."""
    if not is_correction or len(numbers) > 1 or so_far.latest is None:
        return Input(known=so_far.known, notice=Notice.WHICH_ISSUE)
    if numbers[0] > so_far.scale.whole:
        return Input(known=so_far.known, notice=Notice.SHARE_TOO_LARGE)
    known = with_shares(so_far.known, {so_far.latest: numbers[0]})
    return Input(known=known, in_parts=True, notice=Notice.LAST_SHARE_REPLACED)


def _change(draft: Draft, named: GivenShares, scale: Scale) -> Input:
    """Put named shares into the budget that is to be confirmed, and keep its other numbers."""
    if not named or max(named.values()) > scale.whole:
        return Input(in_doubt=True)
    as_typed = with_shares(draft.amounts or draft.shares, named)
    as_shown = with_shares(tuple(map(scale.of_percent, draft.shares)), named)
    # The person may have worked from the rescaled budget; and after "5:3:2" they must have.
    is_as_typed = scale.total(as_typed) == scale.whole or (
        scale.is_about_whole(as_typed) and scale.total(as_shown) != scale.whole
    )
    changed = from_shares(as_typed if is_as_typed else as_shown, scale)
    drafts = tuple(replace(one, in_percents=draft.in_percents) for one in changed.drafts)
    return replace(changed, drafts=drafts, in_parts=True)


def from_shares(known: Known, scale: Scale) -> Input:
    """Make a budget of the shares, once every issue has one."""
    if None in known:
        return Input(known=known)
    amounts = [Fraction(str(share)) for share in known]
    if not any(amounts) or scale.is_wild(amounts):
        refusal = _FAR_FROM_TOTAL if any(amounts) else Refused(Cause.NOTHING_FUNDED)
        return Input(known=(None,) * len(known), notice=refusal)
    maybe_ranks = sorted(amounts) == list(range(1, len(known) + 1))
    return Input((scale.draft(amounts),), maybe_ranks=maybe_ranks)


def offered_share(known: Known, drafts: Sequence[Draft], scale: Scale) -> float | None:
    """What one tap gives the next issue: the rest to the last, or else the share that it had."""
    if known.count(None) == 1 and scale.left_over(known):
        return scale.left_over(known)
    return scale.of_percent(drafts[0].shares[known.index(None)]) if drafts else None


def with_shares(known: Known, given: GivenShares) -> Known:
    """The known shares, with the given ones in their places."""
    return tuple(
        round(float(given[issue]), 6) if issue in given else share
        for issue, share in enumerate(known)
    )


def latest_issue(known: Known, known_before: Known | None) -> int | None:
    """The issue whose share came last. None if there is none, or one message gave several."""
    if set(known) == {None}:
        return None
    before = without_last(known) if known_before is None else known_before
    changed = [issue for issue, share in enumerate(known) if share != before[issue]]
    return changed[0] if len(changed) == 1 else None


def without_last(known: Known) -> Known:
    """Forget the share before the one being asked for, or else the last one known."""
    given = [issue for issue, share in enumerate(known) if share is not None]
    last = known.index(None) - 1 if 0 in given else given[-1]
    return tuple(None if issue == last else share for issue, share in enumerate(known))
