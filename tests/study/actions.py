"""Whole studies: several participants and a researcher do anything, in any order.

To add an action, write a method under `@action(weight)`. It makes its choices with `self.chance`,
and acts through `send`, `tap` and `command`, which check the promises after each update. It finds
a button by its data, never by its words, and does nothing where it does not apply.

Hypothesis draws the seed of each step. A Hypothesis rule for each action would have no weight,
and whole studies would be spent on making backups.
"""

import re
from collections import Counter
from dataclasses import dataclass
from random import Random

from hypothesis import HealthCheck, Phase, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from bot.survey.state import CHOOSING_STAGES, Action, Outcome, Stage, read_tap
from tests.study import promises
from tests.study.bench import OWNER, Bench, Message
from tests.study.world import REMINDER_SECONDS, RESERVE_SECONDS, STUDIES, Exports, Stored

USERS = [OWNER + 1, OWNER + 2, OWNER + 3]
BUDGETS = ["50 30 20", "20 20 60", "30 45 25"]
TEXTS = [
    *BUDGETS,
    "100 0 0",
    "1 2 3",
    "40",
    "6000 4000 2000",
    "hello",
    "yes",
    "skip",
    "/start",
    "/language",
]
# Buttons that take long, that have actions of their own, or that would make it another study.
UNTAPPED = ("/newpoll", "/preview", "/printout", "/plan", "/answers", "/copy", "/invite")
UNTAPPED += ("/edit", "/edit_key", "/edit_choice")
ENDING = ("/close", "/close_final", "/delete")
LIVE_EDITS = [
    *("thanks=Bye", "thanks.he=שלום", "thanks=none", "languages=en,he", "languages=none"),
    *('questions.member.text="Are you a member"', "questions.member.options.1=Yes!"),
    *("questions.member.options.1=No questions.member.options.2=Yes", "questions.view=none"),
    *("currency=USD", "total=9000", "issues=4", "story=municipal", "num_pairs=3", "min_seconds=0"),
    *("shuffle_issues=true", "shuffle_issues=false"),
    *('pairs="40 30 30, 30 30 40"', "models.mine=-sum(cut)", "models.other=min(q/p)"),
]
READING_SECONDS = 3
_ONWARD = (Action.START, Action.RETURN, Action.CONFIRM, Action.BEGIN, Action.READING, Action.PICK)
DELAYS = [READING_SECONDS, 0.1, 0.45, 0.6, 60]
_ACTIONS = {}  # with their weights


def action(weight):
    """Make a method one of the things that may happen next."""

    def register(method):
        _ACTIONS[method] = weight
        return method

    return register


def run_studies(codes, studies, steps, first_seed=0, shrink=False):
    """Run studies of the polls with these links' codes, and fail if a promise is broken.

    The failure tells the whole study. With `shrink` it is cut to a few steps, which takes minutes.
    """
    how = settings(
        max_examples=studies,
        stateful_step_count=steps,
        deadline=None,
        database=None,
        phases=[Phase.generate, Phase.shrink] if shrink else [Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(first_seed)(lambda: WholeStudy(codes)), settings=how)


@dataclass
class Update:
    """What someone did, with the database before and after it, and what they were shown."""

    user: int
    at: float
    text: str  # as typed, or a button's data
    under: Message | None  # the message that was tapped
    before: Stored
    after: Stored
    replies: list[Message]

    def changes(self):
        """Each participation that differs, as it was and as it is. A new one was None."""
        pairs = ((self.before.states.get(id), new) for id, new in self.after.states.items())
        return [(old, new) for old, new in pairs if old != new]


class WholeStudy(RuleBasedStateMachine):
    def __init__(self, codes):
        super().__init__()
        self.codes, self.bench, self.memory = codes, Bench(), promises.Memory()
        self.stored, self.backups, self._drawn = Stored(self.bench.reader), [], Counter()
        self.exports = Exports(self.bench.database, has_polls=True)

    @initialize()
    def open_polls(self):
        for code in self.codes:
            files, commands = STUDIES[code]
            for name, keys in files.items():
                self.bench.upload(OWNER, f'code = "{name}"\n{keys}')
            self.stored = Stored(self.bench.reader)
            assert set(files) <= {x.poll.code for x in self.stored.polls.values()}
            for command in commands:
                self.command(command)

    @rule(noise=st.binary(min_size=7, max_size=7))
    def step(self, noise):
        self._drawn[noise] += 1  # Hypothesis likes to repeat itself
        self.chance = Random(f"{noise} {self._drawn[noise]}")
        before = self.stored
        [act] = self.chance.choices(list(_ACTIONS), _ACTIONS.values())
        act(self)
        is_same = (before.states, before.polls) == (self.stored.states, self.stored.polls)
        if act is WholeStudy.restore or not is_same:  # reading them is the slowest check
            self.exports = Exports(self.bench.database, bool(self.stored.polls))
        for promise in promises.AFTER_EACH_ACTION:
            promise(self)

    def teardown(self):
        self.bench.close()

    # Acting

    def send(self, user, text, delay=READING_SECONDS):
        return self._act(user, text, None, delay, lambda: self.bench.send(user, text))

    def tap(self, user, message, data, delay=READING_SECONDS):
        return self._act(user, data, message, delay, lambda: self.bench.tap(user, message, data))

    def command(self, text):
        return self.send(OWNER, text)

    def agree(self, update, wanted=lambda data: True):
        """Tap the first such button under the reply to an update, if there is one."""
        for message in update.replies[-1:]:
            if data := next(filter(wanted, message.buttons), None):
                self.tap(update.user, message, data)

    def _act(self, user, text, under, delay, act):
        self.bench.now += delay
        chat = self.bench.chats.shown[user]
        known, before = len(chat), self.stored
        note(f"    {user - OWNER or 'owner'}, after {delay} s: {text[:70]!r}")
        act()
        self.stored = Stored(self.bench.reader)
        update = Update(user, self.bench.now, text, under, before, self.stored, chat[known:])
        note(f"        {[reply.text[:90] for reply in update.replies]}")
        for promise in promises.AFTER_EACH_UPDATE:
            promise(self, update)
        self.memory.latest[user] = update
        return update

    # Choosing

    def any_of(self, things):
        """None if there is nothing to choose from."""
        things = list(things)
        return self.chance.choice(things) if things else None

    def any_poll(self):
        return self.any_of(stored.poll.code for stored in self.stored.polls.values()) or "none"

    def any_under_way(self):
        """Someone in the middle of a poll, or else anyone."""
        states = self.stored.states.values()
        under_way = [x.id for x in states if x.started_at and x.outcome is Outcome.IN_PROGRESS]
        return self.any_of([*map(self.stored.users.get, under_way)] or USERS)

    def any_name(self):
        """A participant's code, or now and then a panel id."""
        ids = [state.panel_id for state in self.stored.states.values() if state.panel_id]
        codes = [self.stored.codes[user] for user in self.stored.users.values()]
        return self.any_of(ids + codes * 2) or "id0"

    # Participants

    @action(2)
    def open_link(self, user=None):
        """Anybody's personal link. A user who is named opens their own."""
        number = USERS.index(user) if user else self.chance.randrange(4)
        code, id = self.any_of(self.codes), f"id{number}"
        if code == "club":
            files = [x.content.decode() for x in self.bench.chats.files if "tickets" in x.name]
            id = re.findall(r"start=club-(\w+)", files[0])[number]
        self.send(user or self.any_of(USERS), f"/start {code}-{id}")

    @action(7)
    def take_part(self):
        """Open their own link, and go some or all of the way."""
        self.open_link(user := self.any_of(USERS))
        self.go_on(user)

    @action(3)
    def go_on(self, user=None, steps=None):
        """Do what the screen asks, attentively, for some steps or until it asks nothing more."""
        user = user or self.any_of(USERS)
        for _ in range(steps or self.any_of([0, 1, 2, 4, 7, 20])):
            if not self._do_as_asked(user):
                break

    def _do_as_asked(self, user):
        states = self.stored.of_user(user)
        state = max(states, key=lambda state: state.active_at or 0, default=None)
        if state is None:
            return False
        onward = [
            (message, tap)
            for wanted in _ONWARD
            for message in self.bench.chats.visible(user)[::-1]
            for tap in filter(None, map(read_tap, message.buttons))
            if (tap.participation, tap.revision, tap.action) == (state.id, state.revision, wanted)
        ]
        if state.stage in (Stage.BUDGET, Stage.KEYPAD):
            update = self.send(user, self.any_of(BUDGETS))
        elif onward:
            choice = self._attentive(state) if state.stage in CHOOSING_STAGES else 0
            message, tap = next((x for x in onward if x[1].index == choice), onward[0])
            update = self.tap(user, message, tap.data)
        elif state.stage in (Stage.OWN_QUESTION, Stage.COMMENT):
            update = self.send(user, self.memory.fresh_words(user))
        else:
            return False
        return any(new.revision != state.revision for _, new in update.changes())

    def _attentive(self, state):
        """The ideal in an alertness check, and else either option."""
        options = [option.years[0] for option in state.question.options]
        is_check = state.grid_ideal in options
        return options.index(state.grid_ideal) if is_check else self.any_of([0, 1])

    @action(5)
    def tap_what_shows(self):
        """Any buttons of the newest message that has some, perhaps as a double tap."""
        user = self.any_of(USERS)
        for delay in [READING_SECONDS, *self.chance.sample(DELAYS, 2)]:
            if shown := [x for x in self.bench.chats.visible(user) if x.buttons]:
                self.tap(user, shown[-1], self.any_of(shown[-1].buttons), delay)

    @action(3)
    def tap_an_old_button(self):
        """Also one that has been edited away, as a phone that lags still shows it."""
        user = self.any_of(USERS)
        if message := self.any_of(x for x in self.bench.chats.shown[user] if x.buttons):
            self.tap(user, message, self.any_of(message.buttons), self.any_of(DELAYS))

    @action(3)
    def type_anything(self):
        self.send(self.any_of(USERS), self.any_of(TEXTS), self.any_of(DELAYS))

    @action(1)
    def edit_a_message(self):
        if (user := self.any_of(USERS)) in self.bench.sent:
            text = self.any_of([*BUDGETS, self.memory.fresh_words(user)])
            self._act(user, text, None, READING_SECONDS, lambda: self.bench.edit(user, text))

    @action(2.5)
    def stop(self):
        """Leave, perhaps for so long that their place lapses, and perhaps return after another."""
        self.send(user := self.any_under_way(), "/stop")
        self.bench.now += self.any_of([0, RESERVE_SECONDS, RESERVE_SECONDS])
        if self.any_of([True, True, False]):
            self.open_link(other := self.any_of(x for x in USERS if x != user))
            self.go_on(other, steps=20)
            self.open_link(user)

    @action(1.5)
    def forget(self):
        """Mostly by someone who has given a budget."""
        givers = [self.stored.users[id] for id, x in self.stored.states.items() if x.ideal]
        asked = self.send(self.any_of(USERS + givers * 6), "/forget")
        self.agree(asked, lambda data: data.startswith("forget:"))

    @action(2)
    def let_an_hour_pass(self):
        self.bench.now += REMINDER_SECONDS + 1
        self.bench.send_reminders()
        self.memory.reminded_at = self.bench.now

    # The researcher

    @action(1)
    def ask_for_status(self):
        self.command(f"/status {self.any_poll()}")

    @action(2)
    def block(self):
        """Mostly someone who is under way, and tries to go on."""
        user = self.any_under_way()
        self.command(f"/block {self.any_of([self.any_name(), self.stored.codes.get(user, 'id0')])}")
        self.go_on(user)

    @action(1)
    def unblock(self):
        blocked = sorted(self.stored.codes.get(name, name) for name in self.stored.blocked)
        if name := self.any_of(blocked):
            self.command(f"/unblock {name}")

    @action(0.5)
    def block_what_names_nobody(self):
        form = self.any_of(["@dana", "{}", "club-{}", "https://t.me/study_bot?start=club-{}"])
        if token := self.any_of(self.stored.tickets):
            self.command(f"/block {form.format(token)}")

    @action(2)
    def exclude_or_include(self):
        verb = self.any_of(["exclude", "include"])
        self.command(f"/{verb} {self.any_poll()} {self.any_name()}")

    @action(1)
    def edit(self):
        change = self.any_of(["quota=1", "quota=2", "consent=Yes", "consent=Agreed", "rule=mean"])
        self.agree(self.command(f"/set {self.any_poll()} {change}"))

    @action(1.5)
    def edit_a_live_poll(self):
        """By /set or by Edit's buttons, with changes that are free, asked about or frozen."""
        begun = {x.poll_id for x in self.stored.states.values() if x.started_at}
        if not (stored := self.any_of(self.stored.polls[id] for id in sorted(begun))):
            return
        if self.any_of([True, False]):
            update = self.command(f"/set {stored.poll.code} {self.any_of(LIVE_EDITS)}")
        else:
            [page] = self.command(f"/edit {stored.poll.code}").replies
            texts = [data for data in page.buttons if data.startswith("/edit_key")][2:4]
            self.tap(OWNER, page, self.any_of(texts))  # the consent, or the closing text
            update = self.command(self.any_of(["Thank you", "Farewell"]))
        self.go_on()  # someone answers while the question waits
        self.agree(update, lambda data: data.startswith("/confirm"))

    @action(2.5)
    def close_or_open(self):
        """Not before someone has finished, or most studies would end before they begin."""
        form = self.any_of(["/close {} final", "/close {}", "/open {}"])
        if any(state.outcome is Outcome.COMPLETED for state in self.stored.states.values()):
            self.command(form.format(self.any_poll()))

    @action(1.5)
    def change_tickets(self):
        if "club" in self.codes:
            self.command("/tickets club " + self.any_of(["1", "revoke 2", "revoke 3 4"]))
            self.open_link()

    @action(2)
    def use_the_console(self):
        """Walk from the list by taps, some of them double. No button on the way is refused."""
        self.command("/polls")
        has_results = any(x.outcome is Outcome.COMPLETED for x in self.stored.states.values())
        avoided = UNTAPPED if has_results else (*UNTAPPED, *ENDING)
        for _ in range(self.any_of([4, 6, 9])):
            shown = [x for x in self.bench.chats.visible(OWNER) if x.buttons][-1]
            data = self.any_of(x for x in shown.buttons if x.split()[0] not in avoided) or "/polls"
            for reply in self.tap(OWNER, shown, data).replies:
                assert reply.buttons or not reply.text.startswith("⚠"), "It does not apply."
            if self.any_of([False, False, True]):
                self.tap(OWNER, shown, data, self.any_of(DELAYS))

    @action(1)
    def tap_an_old_console_button(self):
        chat = self.bench.chats.shown[OWNER]
        buttons = [(x, data) for x in chat for data in x.buttons if data.split()[0] not in UNTAPPED]
        confirming = [pair for pair in buttons if pair[1].startswith("/confirm")]
        if pair := self.any_of(self.any_of([buttons, confirming])):
            self.tap(OWNER, *pair)

    @action(1)
    def pay(self):
        self.command("/pay all")

    @action(0.6)
    def delete(self):
        """Only a closed poll, for the same reason."""
        if stored := self.any_of(x for x in self.stored.polls.values() if not x.is_open):
            self.agree(self.command(f"/delete {stored.poll.code}"))

    @action(1)
    def back_up(self):
        self.backups.append(self.bench.back_up(f"backup-{len(self.backups)}.db"))

    @action(0.7)
    def restore(self):
        if backup := self.any_of(self.backups):
            is_lost = self.any_of([False, True])
            note(f"    {backup.name} is restored" + is_lost * " in place of a lost database")
            self.bench.now += 60
            self.backups += filter(None, [self.bench.restore(backup, is_lost).kept])
            self.stored = Stored(self.bench.reader)
            self.memory.note_restore(self.stored)
