"""How long a screen has stood: whether there was time to read it, and how long an answer took.

Only a screen that asks for an answer is timed. A participation keeps these facts about its current
screen, and `state.move` clears them for the next:

- `queued_at` is set while the screen is on its way to Telegram.
- `shown_at` takes its place once Telegram has the screen. It stays empty if that moment is unknown,
  as after a restart. An answer is then taken at once, and gets no time.
- `shown_in` is the message that holds the screen. A text with a lower id was written before it.
- `wrote_at` is when the written answer came that led to this screen.

`spent` outlasts a screen: it adds up the steps of a ranking.
"""

from bot.survey.state import (
    TIMED_STAGES,
    Context,
    Event,
    Participation,
    Signal,
    Stage,
    Tapped,
    Typed,
)

JOIN_SECONDS = 1.5  # Telegram's apps send the parts of a long text at once
TYPED_STAGES = (Stage.OWN_QUESTION, Stage.BUDGET)  # where any stray text could pass for an answer


def is_fresh(before: Participation, event: Event | None, after: Participation) -> bool:
    """Whether the person meets the screen of `after` anew, rather than being shown it again."""
    return event is Signal.ARRIVED or after.revision != before.revision


def starts_clock(before: Participation, event: Event | None, after: Participation) -> bool:
    """Whether the screen of `after` is timed from its delivery."""
    if after.stage is Stage.CONFIRM:  # a stray tap here would fix the ideal for good
        return isinstance(event, Tapped) and before.stage is not Stage.CONFIRM
    if after.stage in TYPED_STAGES and after.queued_at is not None:
        return True  # the earlier send is unconfirmed, so time this one
    if after.stage is Stage.BUDGET:  # an own question's answer, sent twice, would become a share
        return before.stage is Stage.OWN_QUESTION
    return is_fresh(before, event, after) and after.stage in TIMED_STAGES


def is_too_soon(state: Participation, context: Context) -> bool:
    """Whether the screen is younger than `min_seconds`. One on its way counts from its queueing."""
    since = state.queued_at if state.shown_at is None else state.shown_at
    return since is not None and max(0.0, context.now - since) < context.poll.alertness.min_seconds


def is_early(state: Participation, typed: Typed, context: Context) -> bool:
    """Whether a text was written before its screen could have been read."""
    if state.queued_at is not None:
        return True
    if typed.message and state.shown_in and typed.message < state.shown_in:
        return True
    return is_too_soon(state, context)


def follows_words(state: Participation, context: Context) -> bool:
    """Whether a written answer came so lately that this text may be its next part."""
    return state.wrote_at is not None and context.now - state.wrote_at < JOIN_SECONDS


def seconds_spent(state: Participation, context: Context) -> float | None:
    """The time on this question so far, without the waits for a ranking's screens."""
    if state.shown_at is None or state.spent is None:
        return None
    return round(state.spent + max(0.0, context.now - state.shown_at), 3)
