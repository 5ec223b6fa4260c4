"""Participants' commands, buttons and messages."""

import re
from collections.abc import Callable
from dataclasses import replace

from bot.handlers.participant import admission, progress
from bot.handlers.turn import Turn
from bot.polls.parts.links import find_link
from bot.storage.lasting import erasure
from bot.storage.records import participations, polls, queues
from bot.survey import machine
from bot.survey.screens import general, notices
from bot.survey.state import (
    TIMED_STAGES,
    Notice,
    Outcome,
    Participation,
    Signal,
    Stage,
    Tapped,
    Typed,
    read_tap,
)
from locales import Translator, language_code, languages

MAX_OFFERED = 20
# Of the buttons outside a participation, only these change their own message.
_CHANGING_IN_PLACE = ("show", "language:", "languages:", "text:", "forget:", "invitable:")


def current_translator(turn: Turn) -> Translator:
    """The language of the current poll, which is the poll's default for a stranger's language."""
    state = progress.current(turn)
    return (
        progress.translator_in(turn, polls.get(turn.db, state.poll_id), state)
        if state
        else turn.translator
    )


def say(turn: Turn, text: str) -> None:
    """Reply with a message of the catalogs, in the person's language."""
    turn.reply(general.plain(text, current_translator(turn)))


def start(turn: Turn, payload: str) -> None:
    """Answer /start: follow its link, or else resume the person's poll or offer the open ones."""
    turn.remember(replace(turn.person, stopped=False))
    if payload:
        return admission.follow_link(turn, payload)
    db, person = turn.db, turn.person
    state = progress.current(turn)
    if state is None or state.outcome is not Outcome.IN_PROGRESS:
        id = participations.unfinished(db, person.id) or person.current
        state = progress.find_own(turn, id or participations.latest(db, person.id))
    if state:  # "No thanks" stands until the person takes it back
        refused = state.outcome is Outcome.DECLINED and not state.started_at
        progress.apply(turn, state, None if refused else Signal.ARRIVED)
    if state is None or not state.started_at or not _can_continue(state):
        _offer(turn)
    return None


def pasted_link(turn: Turn) -> str | None:
    """A poll's link in the text, unless it is part of a comment or of an answer in words."""
    text = turn.update.text
    link = find_link(text, turn.site.username, turn.site.web_url)
    state = link and progress.current(turn)
    is_writing = state and state.stage in (Stage.COMMENT, Stage.OWN_QUESTION)
    return None if is_writing and len(text.split()) > 1 else link


def open_link(turn: Turn, link: str) -> None:
    """Follow a pasted link. Like /start, it undoes /stop."""
    turn.remember(replace(turn.person, stopped=False))
    admission.follow_address(turn, link)


def _can_continue(state: Participation) -> bool:
    return (
        state.outcome in (Outcome.IN_PROGRESS, Outcome.DECLINED) and state.stage is not Stage.ERASED
    )


def _offer(turn: Turn) -> None:
    open_polls = [x.poll for x in polls.listed(turn.db) if admission.may_start(turn, x)]
    if open_polls:
        turn.reply(general.offer(turn.translator, open_polls[:MAX_OFFERED]))
    elif not turn.outgoing:
        say(turn, general.NO_POLL)


def message(turn: Turn) -> None:
    """Take a message that is no command: a poll's code, or input for the current poll."""
    update = turn.update
    if update.kind == "text" and _is_code(turn, update.text.strip()):
        start(turn, update.text.strip())
    elif turn.person.stopped:
        say(turn, general.STOPPED)
    elif state := progress.current(turn):
        _take_message(turn, state)
    elif participations.latest(turn.db, turn.person.id):
        start(turn, "")
    else:
        _offer(turn)


def _take_message(turn: Turn, state: Participation) -> None:
    update = turn.update
    if update.kind not in ("text", "edit"):
        return progress.apply(turn, state, Signal.SENT_NO_TEXT)
    typed = Typed(update.text, update.kind == "edit", update.own_message)
    data = progress.button_named(turn, state, typed)
    tapped = read_tap(data or "")
    if data and not tapped and not typed.edited:
        return _press(turn, data)
    return progress.apply(turn, state, replace(typed, button=tapped))


def edits_own_answer(turn: Turn) -> bool:
    """Whether the update changes the text of a message that was typed for an own question."""
    update = turn.update
    state = progress.current(turn) if update.kind == "edit" else None
    name = state and state.own_question_of(update.own_message)
    return bool(state and name and state.own_messages[name].text != update.text)


def _is_code(turn: Turn, text: str) -> bool:
    """A poll's code typed without /start, by someone who is not in the middle of one."""
    if not polls.resolve_link(turn.db, text.partition("-")[0]):
        return False
    state = progress.current(turn)
    return state is None or state.awaits_admission or state.stage in (Stage.ENDED, Stage.ERASED)


def tap(turn: Turn) -> None:
    """Pass a tap to its participation, or to the handler of a button outside any."""
    data = turn.update.text
    tapped = read_tap(data)
    if not _changes_its_message(data, tapped):
        turn.keep_tapped()
    state = tapped and progress.find_own(turn, tapped.participation)
    if tapped and state and tapped.revision == state.revision:
        return progress.apply(turn, state, tapped)
    return _press(turn, data)


def _changes_its_message(data: str, tapped: Tapped | None) -> bool:
    """Whether a button's reply may take the place of the message that the button is under.

    An ending may hold the code that a person is paid by, so no other screen takes its place.
    """
    if tapped:
        return not machine.is_on_an_ending(tapped)
    return data.startswith(_CHANGING_IN_PLACE)


def _press(turn: Turn, data: str) -> None:
    for pattern, handler in _BUTTONS.items():
        if match := re.fullmatch(pattern, data):
            return handler(turn, *match.groups())
    return old_button(turn)


def old_button(turn: Turn) -> None:
    """Say that a button is out of date, and show where the person stands now."""
    if state := progress.current(turn):
        progress.apply(turn, state, None, Notice.OLD_BUTTON)
    else:
        turn.toast = notices.toast(Notice.OLD_BUTTON, turn.translator)
        say(turn, general.STOPPED if turn.person.stopped else general.NOT_IN_A_POLL)


def _resume(turn: Turn, id: str) -> None:
    if state := progress.find_own(turn, int(id)):
        progress.apply(turn, state, Signal.ARRIVED)
    else:
        old_button(turn)


def _show_again(turn: Turn, id: str = "") -> None:
    if state := progress.find_own(turn, int(id or 0)) or progress.current(turn):
        progress.apply(turn, state, None)
    else:
        turn.reply(general.help_page(turn.translator))


def _set_language(turn: Turn, language: str, id: str) -> None:
    if language_code(language) == language:
        turn.remember(replace(turn.person, chosen_language=language))
    _show_again(turn, id)


def _set_invitable(turn: Turn, wish: str, id: str) -> None:
    state = progress.find_own(turn, int(id))
    if state is None or state.stage is Stage.ERASED or state.outcome is not Outcome.COMPLETED:
        turn.keep_tapped()
        return old_button(turn)
    stopped = turn.person.stopped and wish == "no"
    turn.remember(replace(turn.person, may_invite=wish == "yes", stopped=stopped))
    typing_to = turn.person.current or state.id
    progress.apply(turn, state, Signal.LEFT)  # leaves a comment, so that the ending shows
    return turn.remember(replace(turn.person, current=typing_to))


def _set_display(turn: Turn, wish: str, id: str) -> None:
    """The button that the introduction had up to 0.3.0, which may still be in a chat."""
    state = progress.find_own(turn, int(id))
    if state is None:
        return old_button(turn)
    turn.remember(replace(turn.person, prefers_text=wish == "yes"))
    return progress.apply(turn, state, None, _display_notice(turn))


def _switch_display(turn: Turn, _: str) -> None:
    """/text. A question is shown anew, and timed anew, since its picture may never have loaded."""
    state = progress.current(turn)
    is_answering = state is not None and state.stage in TIMED_STAGES
    if state and is_answering and polls.get(turn.db, state.poll_id).poll.display != "card":
        return say(turn, general.ONLY_TEXT)
    turn.remember(replace(turn.person, prefers_text=not turn.person.prefers_text))
    if state and is_answering:
        return progress.apply(turn, state, Signal.ARRIVED, _display_notice(turn))
    return say(turn, general.AS_TEXT if turn.person.prefers_text else general.AS_PICTURES)


def _display_notice(turn: Turn) -> Notice:
    return Notice.AS_TEXT if turn.person.prefers_text else Notice.AS_PICTURES


def _ask_language(turn: Turn, id: str = "") -> None:
    """List the languages of this participation's poll, or of the current one, or of the bot."""
    state = progress.find_own(turn, int(id or 0)) or progress.current(turn)
    if state is None:
        return turn.reply(general.ask_language(turn.translator, languages(), None))
    stored = polls.get(turn.db, state.poll_id)
    translator = progress.translator_in(turn, stored, state)
    return turn.reply(general.ask_language(translator, stored.poll.offered, state.id))


def _stop(turn: Turn, _: str) -> None:
    state = progress.current(turn)
    if state and (state.outcome is Outcome.IN_PROGRESS or state.stage is Stage.COMMENT):
        progress.apply(turn, state, Signal.LEFT)
    say(turn, general.STOPPED)
    turn.remember(replace(turn.person, stopped=True, may_invite=False))
    queues.cancel_paced(turn.db, turn.update.chat)


def _show_privacy(turn: Turn, _: str) -> None:
    turn.reply(general.privacy(current_translator(turn), with_panel=not _is_member(turn)))


def _ask_forget(turn: Turn, _: str) -> None:
    data = f"forget:{_forget_mark(turn)}"
    turn.reply(general.ask_forget(current_translator(turn), data, not _is_member(turn)))


def _is_member(turn: Turn) -> bool:
    """Whether the person is here for a group's vote, and came by no panel's link."""
    state = progress.current(turn)
    return bool(state and not state.panel_id and polls.get(turn.db, state.poll_id).poll.is_decision)


def _forget(turn: Turn, mark: str) -> None:
    if mark != _forget_mark(turn):
        # With nothing to show, the second half of a double tap must not hide "erased".
        return old_button(turn) if turn.person.current else None
    say(turn, general.FORGOTTEN)
    queues.cancel_paced(turn.db, turn.update.chat)
    return erasure.erase(turn.db, turn.person.id)


def _forget_mark(turn: Turn) -> str:
    """A button left from an earlier /forget must not erase what was answered since."""
    return f"{turn.person.id}.{erasure.progress_mark(turn.db, turn.person.id)}"


COMMANDS: dict[str, Callable[[Turn, str], None]] = {
    "start": start,
    "language": lambda turn, _: _ask_language(turn),
    "text": _switch_display,
    "stop": _stop,
    "forget": _ask_forget,
    "privacy": _show_privacy,
    "help": lambda turn, _: turn.reply(general.help_page(current_translator(turn))),
    "whoami": lambda turn, _: turn.reply(
        general.whoami(current_translator(turn), turn.update.user)
    ),
}
_BUTTONS: dict[str, Callable[..., None]] = {
    r"open:([a-z0-9_]+)": start,
    r"resume:([0-9]{1,15})": _resume,
    r"show": _show_again,
    r"languages:([0-9]{1,15})": _ask_language,
    r"language:(\w+):([0-9]{0,15})": _set_language,
    r"invitable:(yes|no):([0-9]{1,15})": _set_invitable,
    r"text:(yes|no):([0-9]{1,15})": _set_display,
    r"forget:(.*)": _forget,
}
