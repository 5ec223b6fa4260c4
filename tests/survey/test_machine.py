"""Arbitrary events against the survey machine: no crash, and no impossible state."""

from dataclasses import replace

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from bot.polls.reading.one_line import poll_from_arguments
from bot.survey.state import (
    TURNED_BACK,
    Action,
    Notice,
    Outcome,
    Participation,
    Signal,
    Stage,
    Step,
    Tapped,
    Typed,
    read_tap,
)
from strategies import fails_check
from tests.support.machine import screen_of, step, walk

POLLS = [
    poll_from_arguments("p1", "government", strategy, words.split())
    for strategy, words in [
        ("single_peaked", "num_pairs=2"),
        ("single_peaked", "num_pairs=3 on_fail=end max_failures=1"),
        ("issue_weights", "max_failures=2"),
        ("adaptive", "num_pairs=4 probes=1 repeats=1"),
        ("triangle", "on_fail=end display=list introduction=false"),
        ("single_peaked", "num_pairs=2 max_failures=2 questions=gender,education"),
    ]
]
TEXTS = st.sampled_from(
    [
        "40 30 30",
        "1 1 1",
        "100 0 0",
        "2, 3 and 5 million",
        "20",
        "0",
        "3 2 1",
        "health 30",
        "the rest",
    ]
) | st.text(max_size=9)
FINAL = {Outcome.COMPLETED, Outcome.FAILED_ALERTNESS, Outcome.SCREENED_OUT}


class Conversation(RuleBasedStateMachine):
    @initialize(poll=st.sampled_from(POLLS), language=st.sampled_from(["en", "ar"]))
    def arrive(self, poll, language):
        self.poll, self.now, self.barred = poll, 1.0, None
        self.state = Participation(1, 1, 1, seed=3, language=language, consent_version=1)
        self.every_button = set()
        self.tapped = {}  # the first letter given to each question, kept apart from the machine

    def buttons(self):
        rows = screen_of(self.poll, self.state).buttons
        return [tap for row in rows for button in row if (tap := read_tap(button.data or ""))]

    def happen(self, event):
        before, offered = self.state, self.buttons()
        self.every_button.update(offered)
        self.now += 1
        result = step(self.poll, before, event, self.now, self.barred)
        screen_of(self.poll, result.state, result.notice)
        after = self.state = result.state
        if isinstance(event, Tapped):
            self.check_tap(before, event, offered, result.notice)
        if not isinstance(event, Tapped) or before.stage is not Stage.QUESTION:
            assert after.answers == before.answers
        if before.questions:
            kept = before.position + 1 if self.poll.strategy.adapts else None
            assert (after.ideal, after.questions[:kept]) == (before.ideal, before.questions[:kept])
        if before.outcome in FINAL:
            assert (after.outcome, after.answers) == (before.outcome, before.answers)

    def check_tap(self, before, tap, offered, notice):
        if tap in offered:
            assert notice is not Notice.OLD_BUTTON
        elif replace(tap, index=0) not in offered or tap.action is Action.PICK:
            # These only change a budget that is still to be confirmed.
            harmless = (Action.KEYPAD, Action.RETYPE, Action.REST)
            assert self.state == before or (
                tap.revision == before.revision and tap.action in harmless
            )
        is_last_step = before.stage is Stage.QUESTION and (
            tap.action is (Action.PICK if len(before.question.options) == 2 else Action.CONFIRM)
        )
        if not (is_last_step and tap in offered):
            assert self.state.answers == before.answers
        else:
            first, position = (*before.picks, tap.index)[0], before.position
            if self.poll.strategy.adapts and self.tapped.get(position, first) != first:
                self.tapped = {n: letter for n, letter in self.tapped.items() if n < position}
            self.tapped[position] = first

    @rule(choices=st.lists(st.integers(0, 5), min_size=1, max_size=12))
    def make_progress(self, choices):
        for choice in choices:
            onward = [
                tap for tap in self.buttons() if tap.action not in (Action.BACK, Action.DECLINE)
            ]
            if self.state.stage in (Stage.BUDGET, Stage.KEYPAD):
                self.happen(Typed("40 30 30"))
            elif onward:
                self.happen(onward[choice % len(onward)])

    @rule(choice=st.integers(0, 6))
    def tap_what_is_shown(self, choice):
        if buttons := self.buttons():
            self.happen(buttons[choice % len(buttons)])

    @rule(choice=st.integers(0, 1000))
    def tap_an_earlier_button(self, choice):
        if earlier := sorted(self.every_button, key=lambda tap: tap.data):
            self.happen(earlier[choice % len(earlier)])

    @rule(
        who=st.integers(1, 2),
        lag=st.integers(-1, 1),
        action=st.sampled_from(Action),
        index=st.integers(0, 9),
    )
    def make_up_a_button(self, who, lag, action, index):
        self.happen(Tapped(who, self.state.revision + lag, action, index))

    @rule(text=TEXTS, edited=st.booleans())
    def type(self, text, edited):
        self.happen(Typed(text, edited))

    @rule(signal=st.sampled_from(Signal))
    def signal(self, signal):
        self.happen(signal)

    @rule(barred=st.sampled_from([None, None, Outcome.BLOCKED, Outcome.QUOTA_FULL]))
    def admission_changes(self, barred):
        self.barred = barred

    @invariant()
    def is_possible(self):
        state = self.state
        ended = state.stage in (Stage.ENDED, Stage.COMMENT)
        assert (
            ended == (state.outcome is not Outcome.IN_PROGRESS) == (state.finished_at is not None)
        )
        assert state.position <= len(state.answers) <= len(state.questions)
        assert state.stage is not Stage.QUESTION or state.position < len(state.questions)
        assert state.ideal is None or sum(state.ideal) == 100
        assert self.buttons() or state.outcome in TURNED_BACK

    @invariant()
    def holds_the_taps(self):
        state = self.state
        assert {n: order[0] for n, order in enumerate(state.orders)} == self.tapped
        for question, order in zip(state.questions, state.orders, strict=False):
            assert sorted(order) == list(range(len(question.options)))

    @invariant()
    def ends_as_the_answers_say(self):
        state = self.state
        failures = sum(map(fails_check, state.questions, state.orders))
        if state.outcome is Outcome.COMPLETED:
            assert len(state.answers) == len(state.questions) == self.poll.question_count
        if state.outcome in FINAL:
            failed = failures > self.poll.alertness.max_failures
            assert failed == (state.outcome is Outcome.FAILED_ALERTNESS)


TestConversation = Conversation.TestCase
TestConversation.settings = settings(max_examples=100, stateful_step_count=30)


def test_a_ranking_is_guarded_at_each_step_and_timed_without_its_waits_or_the_last_one():
    poll = poll_from_arguments("p1", "government", "issue_weights", [])
    state = next(s for s in walk(poll, "en", "40 30 30") if s.stage is Stage.QUESTION)
    taps = [(Action.PICK, 2), (Action.PICK, 0), (Action.CONFIRM, 0)]
    for shown_at, (action, index) in zip(range(100, 700, 100), taps * 2, strict=True):
        state, tap = replace(state, shown_at=shown_at), Tapped(1, state.revision, action, index)
        assert step(poll, state, tap, shown_at + 0.69) == Step(state, Notice.TOO_SOON)
        state = step(poll, state, tap, shown_at + 2).state
    assert [(answer.order, answer.seconds) for answer in state.answers] == [((2, 0, 1), 6)] * 2
