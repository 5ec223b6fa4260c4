"""The product's promises, as the invariants of a whole study.

To add one, write a function under `@after_each_update`, which gets the study and an Update, or
under `@after_each_action`, which gets the study and may read `study.exports`. What it needs to
remember goes in Memory. Judge by stored states, buttons' data and numbers, never by wording.
"""

import operator
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import pytest

from bot.markup import without_tags
from bot.polls.parts.texts import spellings
from bot.survey.screens import general
from bot.survey.standing import REASONS
from bot.survey.state import TURNED_BACK, Action, Outcome, Stage, read_tap
from locales import get_translator, languages
from tests.study.bench import OWNER
from tests.study.world import COMPLETION_CODE, OWN_PAIRS, REMINDER_SECONDS, RESERVE_SECONDS, Exports

DOUBLE_TAP_SECONDS = 0.5
_FORGOTTEN = {
    without_tags(general.plain(general.FORGOTTEN, get_translator(x)).html) for x in languages()
}
AFTER_EACH_UPDATE, AFTER_EACH_ACTION = [], []
after_each_update, after_each_action = AFTER_EACH_UPDATE.append, AFTER_EACH_ACTION.append


@dataclass
class Memory:
    """What an onlooker remembers of the study. A restore does not undo it."""

    latest: dict = field(default_factory=dict)  # each user's previous Update
    words: dict = field(default_factory=lambda: defaultdict(list))  # that each user has written
    erased_words: set = field(default_factory=set)
    begun: dict = field(default_factory=lambda: defaultdict(set))  # each user's participations
    erased: set = field(default_factory=set)  # participations that had begun
    tickets: dict = field(default_factory=dict)  # as last seen, by token
    admitted: dict = field(default_factory=dict)  # the ticket that first let each user in
    earners: dict = field(default_factory=dict)  # who completed, by link and panel id or ticket
    revoked: set = field(default_factory=set)
    seen_at: dict = field(default_factory=dict)  # when each participation was last under way
    answered: set = field(default_factory=set)  # the ids of the researcher's questions
    results: dict = field(default_factory=dict)  # of final votes, by the poll's id
    asked: dict = field(default_factory=dict)  # the issues as the request listed them, by seed
    reminded_at: float = 0
    unreminded: set = field(default_factory=set)  # who were under way in a restored backup

    def fresh_words(self, user):
        """A text that nobody else writes, so that it can be looked for."""
        self.words[user].append(f"words-of-{user - OWNER}-no-{len(self.words[user])}.")
        return self.words[user][-1]

    def note_restore(self, stored):
        self.latest.clear()
        self.seen_at = {id: state.active_at or 0 for id, state in stored.states.items()}
        self.unreminded |= set(stored.states)


def _named_shares(message, poll):
    """The issue and the number of each line that has both, in whatever language it is."""
    issues = {name: n for x in poll.offered for n, name in enumerate(poll.issue_names(x))}
    for line in re.sub(r"[,\xa0](?=\d{3}\b)", "", message.text).splitlines():
        name, number = re.search("|".join(issues), line), re.search(r"\d+([.,]\d+)?", line)
        if name and number:
            yield issues[name[0]], float(number[0].replace(",", "."))


def _budgets(message, poll):
    """The numbers of every budget that a message shows, put in the poll's order by their names."""
    lines = list(_named_shares(message, poll))
    budgets = (sorted(lines[n : n + poll.size]) for n in range(0, len(lines), poll.size))
    return [share for budget in budgets for _, share in budget]


def _given(state):
    """All that a person has decided in a poll."""
    return state.outcome, state.ideal, state.answers, state.own_answers, state.comment


def _is_erasing(update):
    return update.under is not None and update.text.startswith("forget:")


def _ticket_in(update):
    token = update.text.rpartition("-")[2]
    return token if token in update.before.tickets and update.user != OWNER else None


def _newly_completed(update):
    for old, new in update.changes():
        if new.outcome is Outcome.COMPLETED and old.outcome is not Outcome.COMPLETED:
            yield new


@after_each_update
def what_is_stored_is_what_was_meant(study, update):
    tap = read_tap(update.text) if update.under else None
    for old, new in update.changes():
        if old is None or _is_erasing(update):
            continue
        if update.after.users[new.id] != update.user:
            assert _given(new) == _given(old), "Someone else changed it."
            continue
        poll = update.after.polls[new.poll_id].poll
        if new.ideal != old.ideal:
            assert (old.ideal, tap.participation, tap.action) == (None, new.id, Action.CONFIRM)
            meant = [share * (poll.total or 100) / 100 for share in new.ideal]
            assert _budgets(update.under, poll) == pytest.approx(meant, abs=0.01)
        if new.answers != old.answers:
            assert (tap.participation, tap.action) == (new.id, Action.PICK)
            at = old.position
            assert (
                new.answers[:at] + new.answers[at + 1 :] == old.answers[:at] + old.answers[at + 1 :]
            )
            assert new.answers[at].order[0] == tap.index
            options = [share for x in new.questions[at].options for share in x.years[0]]
            assert [*new.ideal, *options] == _budgets(update.under, poll)
        for name, answer in new.own_answers.items() - old.own_answers.items():
            [question] = (x for x in poll.own_questions if x.name == name)
            if tap is None:
                assert (answer or "skip").lower().endswith(update.text)
            else:
                assert question.text in update.under.text
                assert answer == (None if tap.action is Action.SKIP else question.values[tap.index])


@after_each_update
def a_typed_budget_is_read_in_the_order_that_was_asked(study, update):
    for old, new in update.changes():
        if not (new.stage in (Stage.BUDGET, Stage.CONFIRM) and update.replies):
            continue
        if update.after.users[new.id] != update.user or (old and old.revision == new.revision):
            continue
        poll, asked = update.after.polls[new.poll_id].poll, study.memory.asked
        shown = list(_named_shares(update.replies[-1], poll))[-poll.size :]
        if new.stage is Stage.BUDGET:
            asked[new.seed] = [issue for issue, _ in shown]
        elif re.fullmatch(r"\d\d \d\d \d\d", update.text):
            typed = [int(x) * (poll.total or 100) / 100 for x in update.text.split()]
            assert shown == list(zip(asked[new.seed], typed, strict=True))


@after_each_update
def own_pairs_are_asked_and_scored_as_they_were_written(study, update):
    for _, state in update.changes():
        poll = update.after.polls[state.poll_id].poll
        if poll.strategy_table["name"] != "own_pairs" or state.ideal is None:
            continue
        wanted = [
            [x if sum(x) else tuple(map(operator.add, x, state.ideal)) for x in two]
            for two in OWN_PAIRS
        ]
        is_possible = all(min(x) >= 0 for two in wanted for x in two)
        assert bool(state.questions) == is_possible == (state.reason is None)
        if state.outcome is Outcome.COMPLETED:
            answered = zip(state.questions, state.orders, strict=True)
            chosen = {
                x.tags.get("own_pair"): [x.options[n].years[0] for n in y] for x, y in answered
            }
            scores = poll.strategy.score(state.ideal, state.questions, state.orders)
            for number, two in enumerate(wanted, 1):
                assert chosen[number] == (two if scores[f"own_pair_{number}"] else two[::-1])


def _meaning(poll):
    """What gives a poll's stored answers their meaning."""
    asked = [(x.name, x.kind, x.when, list(x.values)) for x in poll.own_questions]
    design = poll.strategy_table, poll.alertness, poll.total, poll.currency, poll.chosen_rule
    return poll.story, poll.size, poll.shuffle_issues, asked, design, poll.models


@after_each_update
def an_edit_keeps_what_answers_mean_and_drops_no_text_unasked(study, update):
    for id in update.before.polls.keys() & update.after.polls.keys():
        old, new = update.before.polls[id].poll, update.after.polls[id].poll
        if any(state.started_at for state in update.before.of_poll(id)):
            assert _meaning(new) == _meaning(old)
        is_lost = len(set(spellings(new.thanks))) < len(set(spellings(old.thanks)))
        assert not is_lost or update.text.startswith("/confirm")


@after_each_update
def a_double_tap_does_nothing(study, update):
    first = study.memory.latest.get(update.user)
    is_second = first and first.under and update.under in first.replies
    if is_second and update.at - first.at < DOUBLE_TAP_SECONDS:
        assert [(old, new) for old, new in update.changes() if old.revision != new.revision] == []


@after_each_update
def a_panel_id_or_ticket_earns_one_completion(study, update):
    memory = study.memory
    for old, new in update.changes():
        if new.has_ticket and not (old and old.has_ticket):
            memory.admitted.setdefault(update.user, _ticket_in(update))
    for state in _newly_completed(update):
        name = state.panel_id or memory.admitted[update.user]
        link = update.after.polls[state.poll_id].link_code
        assert memory.earners.setdefault((link, name), update.user) == update.user
    if update.user != OWNER and any(COMPLETION_CODE in reply.text for reply in update.replies):
        assert Outcome.COMPLETED in [state.outcome for state in update.after.of_user(update.user)]


@after_each_update
def nobody_blocked_completes(study, update):
    for state in _newly_completed(update):
        assert not {update.user, state.panel_id} & update.before.blocked


@after_each_update
def a_block_names_someone_who_can_be_kept_out(study, update):
    for name in map(str, update.after.blocked - update.before.blocked):
        assert not name.startswith("@")
        assert not any(token in name for token in update.after.tickets)


@after_each_update
def whoever_comes_or_comes_back_has_a_place(study, update):
    seen_at = study.memory.seen_at
    for old, new in update.changes():
        was_in = old and old.started_at and old.outcome not in TURNED_BACK
        is_in = new.started_at and new.outcome not in TURNED_BACK
        holds_place = update.at - seen_at.get(new.id, 0) <= RESERVE_SECONDS
        quota = update.after.polls[new.poll_id].poll.quota
        if is_in and not was_in and quota and not holds_place:
            outcomes = [state.outcome for state in update.before.of_poll(new.poll_id)]
            assert outcomes.count(Outcome.COMPLETED) < quota
        if was_in or is_in:
            seen_at[new.id] = update.at


@after_each_update
def a_revoked_ticket_lets_nobody_in(study, update):
    revoked, tickets = study.memory.revoked, update.before.tickets
    if numbers := update.text.partition("/tickets club revoke ")[2].split():
        named = [token for token, x in tickets.items() if str(x["number"]) in numbers]
        if not any(tickets[token]["used"] for token in named):
            revoked.update(named)
    if _ticket_in(update) in revoked:
        assert [new for old, new in update.changes() if not (old and old.has_ticket)] == []


@after_each_update
def a_second_ticket_stays_unused_and_is_not_taken_for_a_vote(study, update):
    token = _ticket_in(update)
    voted = [x for x in update.before.of_user(update.user) if x.has_ticket and x.ideal]
    if voted and token and not update.before.tickets[token]["used"]:
        assert update.after.tickets == update.before.tickets
        assert update.replies
        assert not any("€" in reply.text for reply in update.replies), "It shows a ballot."


@after_each_update
def nothing_is_added_to_a_final_poll(study, update):
    for id, stored in update.before.polls.items():
        if stored.is_final and id in update.after.polls:
            assert update.after.polls[id].is_final
            assert not any(state.poll_id == id for state in _newly_completed(update))
            if stored.poll.is_decision:
                assert update.after.tickets.keys() == update.before.tickets.keys()
                for old, new in update.changes():
                    assert new.poll_id != id or _is_erasing(update) or new.excluded == old.excluded


@after_each_action
def a_final_result_never_changes(study):
    for id, stored in study.stored.polls.items():
        if id in study.memory.results or (stored.is_final and stored.poll.is_decision):
            result = study.exports.result(stored.poll.code)
            assert stored.is_final
            assert result == study.memory.results.setdefault(id, result)


@after_each_update
def a_button_ends_nothing_unasked_and_a_question_is_answered_once(study, update):
    before, after = update.before, update.after
    assert all(len(data.encode()) <= 64 for reply in update.replies for data in reply.buttons)
    if update.text.startswith("/confirm"):
        question = update.text.split()[1]
        if question in study.memory.answered:
            assert (vars(after), update.replies) == (vars(before), [])
        if any(reply.id == update.under.id for reply in update.replies):  # it was not refused
            study.memory.answered.add(question)
    elif update.under:
        finals = [{id: x.is_final for id, x in stored.polls.items()} for stored in (before, after)]
        assert finals[0] == finals[1]


@after_each_update
def each_panel_id_is_listed_for_pay_with_its_outcome(study, update):
    if update.text == "/pay all" and update.after.polls:
        wanted = defaultdict(set)
        for state in update.after.states.values():
            if state.panel_id:
                wanted[state.outcome, state.excluded is None].add(state.panel_id)
        lists = re.findall(r"<code>(.*?)</code>", update.replies[0].screen.html, re.DOTALL)
        assert sorted(sorted(x.split()) for x in lists) == sorted(map(sorted, wanted.values()))


@after_each_update
def note_erasures(study, update):
    """No promise: it remembers what /forget must have erased, also of what is deleted or lost."""
    memory, user = study.memory, update.user
    memory.begun[user].update(x.id for x in update.before.of_user(user) if x.started_at)
    memory.begun[user].update(x.id for x in update.after.of_user(user) if x.started_at)
    # A restore can set someone back to before Start. If they then erase, they may come again.
    for id in update.before.erased - update.after.erased:
        if update.before.states[id].stage is not Stage.ERASED:
            memory.erased.discard(id)
    if _is_erasing(update) and any(reply.text in _FORGOTTEN for reply in update.replies):
        memory.erased |= memory.begun[user]
        memory.erased_words.update(memory.words[user])


@after_each_action
def a_ticket_stays_as_it_was_left_and_is_never_a_panel_id(study):
    stored, seen = study.stored, study.memory.tickets
    links = {poll.link_code for poll in stored.polls.values()}
    for token, old in seen.items():
        if old["code"] in links:
            assert all(stored.tickets[token][mark] >= old[mark] for mark in ("used", "revoked"))
    seen.update(stored.tickets)
    assert not seen.keys() & {state.panel_id for state in stored.states.values()}


@after_each_action
def erased_data_is_in_no_export(study):
    stored, memory = study.stored, study.memory
    for state in filter(None, map(stored.states.get, memory.erased)):
        assert (state.ideal, state.answers, state.own_answers) == (None, (), {})
        who = stored.codes[stored.users[state.id]], stored.polls[state.poll_id].poll.code
        assert who not in {(row["participant"], row["poll"]) for row in study.exports.rows}
    if memory.erased_words:
        kept = repr([study.exports.rows, stored.states])
        assert [words for words in memory.erased_words if words in kept] == []


@after_each_action
def the_funnel_adds_up(study):
    stored = study.stored
    for id, poll in stored.polls.items():
        states = stored.of_poll(id)
        erased = sum(stored.states[x].poll_id == id for x in stored.erased)
        assert Counter(stored.tallies[id]) == Counter((x.outcome for x in states), erased=erased)
        report = study.exports.studies[poll.poll.code]
        reasons = Counter(record.left_out for record in report.records)
        assert len(report.counted) + sum(reasons[x] for x in REASONS) == len(states)


@after_each_update
def the_status_agrees_with_the_report(study, update):
    for id, stored in update.after.polls.items():
        if update.text == f"/status {stored.poll.code}" and (update.replies or not update.under):
            report = Exports(study.bench.database, has_polls=True).studies[stored.poll.code]
            told = update.replies[0].screen.html
            assert f": {len(report.counted) + report.ballots_gone}</b>" in told
            outcomes = Counter(state.outcome for state in update.after.of_poll(id))
            for outcome in outcomes.keys() & REASONS.keys():
                line = f"{REASONS[outcome].label}: {outcomes[outcome]}\n"
                assert stored.poll.is_decision or line in told


@after_each_update
def the_answers_of_whoever_left_are_not_published(study, update):
    for _, state in update.changes():
        if state.outcome is Outcome.DECLINED and state.ideal:
            rows = Exports(study.bench.database, has_polls=True).public_rows
            left = [row for row in rows if row.get("outcome") == "declined"]
            assert {(row.get("ideal_1"), row["answered"]) for row in left} == {(None, 0)}


@after_each_action
def whoever_opened_a_ticket_and_stalled_is_reminded_once(study):
    stored, memory = study.stored, study.memory
    for id, state in stored.states.items():
        user, poll = stored.users[id], stored.polls[state.poll_id]
        chat = study.bench.chats.shown[user]
        reminders = [x for x in chat if x.buttons == [f"resume:{id}"] and "/stop" in x.text]
        waits = state.has_ticket and state.stage is Stage.CONSENT and id not in stored.erased
        may_be_asked = not (user in stored.blocked or user in stored.stopped or poll.poll.quota)
        if (
            memory.reminded_at == study.bench.now
            and waits
            and may_be_asked
            and poll.is_open
            and state.excluded is None
            and id not in memory.unreminded
            and state.active_at < memory.reminded_at - REMINDER_SECONDS
        ):
            assert len(reminders) == 1
