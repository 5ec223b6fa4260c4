"""The studies behind a public archive: the listed facts, under fresh participant codes."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from secrets import SystemRandom

from bot.polls.poll import Poll
from bot.reports.data.records import Record, make_record
from bot.reports.data.requests import LANGUAGE
from bot.reports.data.study import Study
from bot.reports.export.columns import PUBLIC_FORMS
from bot.reports.export.public.listed import FACTS
from bot.reports.export.public.poll_keys import Censor
from bot.survey.standing import is_publishable
from bot.survey.state import Participation

_CODE_DIGITS = 8
_WITHHELD = "Not published"  # in place of a researcher's reason for an exclusion


def public_studies(studies: Sequence[Study], without: Container[str] = ()) -> list[Study]:
    """Copies that hold only what is listed. A person has one fresh code in all of them.

    `without` names more to leave out: own questions, or the language.
    """
    codes = _fresh_codes(studies)
    censor = Censor(poll for study in studies for poll in _versions(study))
    return [_shuffled(_public_study(study, codes, censor, without)) for study in studies]


def _shuffled(arrived: Study) -> Study:
    """The study with its people in the order of their codes, or rows would tell who came when.

    Seeded figures rest on the first people, and must be the private report's, so those are kept.
    """
    study = replace(arrived, records=sorted(arrived.records, key=attrgetter("participant")))
    study.examples = arrived.examples
    return study


def _published_questions(poll: Poll, without: Container[str]) -> list[str]:
    """The names of the own questions whose answers go in."""
    return [x.name for x in poll.own_questions if x.form in PUBLIC_FORMS and x.name not in without]


def _fresh_codes(studies: Sequence[Study]) -> dict[str, str]:
    """By private code. They come from the system's randomness, so no seed can draw them again."""
    private = {x.participant for study in studies for x in (*study.records, *study.filtered_out)}
    numbers = SystemRandom().sample(range(16**_CODE_DIGITS), len(private))
    return {code: f"pub_{n:0{_CODE_DIGITS}x}" for code, n in zip(private, numbers, strict=True)}


def _versions(study: Study) -> Iterator[Poll]:
    yield study.poll
    for edit in study.edits:
        yield from (edit.before, edit.after)


def _public_study(
    study: Study, codes: Mapping[str, str], censor: Censor, without: Container[str]
) -> Study:
    poll = censor.poll(study.poll)
    public = partial(
        _public_record,
        codes=codes,
        questions=_published_questions(poll, without),
        has_language=LANGUAGE not in without,
    )
    return Study(
        poll=poll,
        simulated=study.simulated,
        strategy=study.strategy,
        erased=study.erased,
        among=study.among,
        by=study.by,
        arms=study.arms,
        members=study.members,
        is_open=study.is_open,
        is_final=study.is_final,
        final=study.final,
        consents=[x._replace(text=censor.text(x.text), since=None) for x in study.consents],
        edits=[
            x._replace(before=censor.poll(x.before), after=censor.poll(x.after))
            for x in study.edits
        ],
        records=list(map(public, study.records)),
        filtered_out=list(map(public, study.filtered_out)),
        layout=study.layout,
    )


def _public_record(
    record: Record, codes: Mapping[str, str], questions: Sequence[str], has_language: bool
) -> Record:
    private, code = record.state, codes[record.participant]
    excluded = None if private.excluded is None else _WITHHELD
    if not is_publishable(private):  # of whoever withdrew, only the outcome is left
        state = replace(_blank(language=""), outcome=private.outcome, excluded=excluded)
        return make_record(state, code, strategy=None)
    state = replace(
        _blank(private.language if has_language else ""),
        **{fact: getattr(private, fact) for fact in FACTS},
        own_answers={name: private.own_answers.get(name) for name in questions},
        excluded=excluded,
    )
    return replace(record, participant=code, state=state)


def _blank(language: str) -> Participation:
    return Participation(id=0, poll_id=0, person_id=0, seed=0, language=language)
