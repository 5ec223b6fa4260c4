"""The sample, as the researcher's own questions describe it, and what people wrote."""

from collections.abc import Iterator
from statistics import fmean, stdev

from bot.polls.parts.own_kinds import AnswerForm
from bot.polls.parts.own_questions import OwnQuestion, why_key
from bot.polls.parts.texts import in_language
from bot.reports.data.records import Record
from bot.reports.data.requests import can_split
from bot.reports.data.study import Study
from bot.reports.document import (
    Cell,
    Item,
    Quotes,
    Table,
    count_of,
    in_line,
    in_words,
)
from bot.reports.stats.groups import by_answer
from bot.reports.stats.headlines import Analysis
from bot.survey.standing import EXCLUDED, REASONS

MAX_QUOTES = 500  # for each question
_NUMERIC = (AnswerForm.POINT, AnswerForm.NUMBER)
_WHY = "Why did you choose that?"


def question_text(study: Study, question: OwnQuestion) -> str:
    """A researcher's own question, in the poll's default language."""
    return in_language(question.text or _WHY, study.poll.default_language)


def sample_items(analysis: Analysis) -> Iterator[Table]:
    """One table of the answers to own questions, of those who count."""
    study, rows, notes = analysis.study, list[list[Cell]](), []
    for question in filter(can_split, study.poll.own_questions):
        given = (record.state.own_answers.get(question.name) for record in study.counted)
        if not (answers := [answer for answer in given if answer is not None]):
            continue
        for group in by_answer(question, study.counted, study.poll.default_language):
            people = count_of(len(group.records), len(study.counted))
            rows.append([f"{in_words(question.name)}: {group.label}", people])
        notes.append(f"{in_words(question.name)}: {in_line(question_text(study, question))}")
        if question.form in _NUMERIC and len(values := list(map(float, answers))) > 1:
            notes.append(f"Mean {fmean(values):,.1f}, standard deviation {stdev(values):,.1f}.")
    if rows:
        yield Table("The answers of those who count", ["Answer", "People"], rows, " ".join(notes))


def written_items(analysis: Analysis) -> Iterator[Item]:
    """Answers in free text, then the comments, of everyone who wrote something."""
    study = analysis.study
    written = [
        Quotes(list(_written(study, question)), question_text(study, question))
        for question in study.poll.own_questions
        if not can_split(question)
    ]
    comments = [(_who(r), r.state.comment) for r in study.records if r.state.comment]
    written.append(Quotes(comments, "Comments at the end"))
    for some in filter(lambda some: some.quotes, written):
        yield Quotes(some.quotes[:MAX_QUOTES], some.title)
        if len(some.quotes) > MAX_QUOTES:
            yield f"These are the first {MAX_QUOTES}. All are in participants.csv."


def _written(study: Study, question: OwnQuestion) -> Iterator[tuple[str, str]]:
    for record in study.records:
        answers = record.state.own_answers
        if (text := answers.get(question.name)) is not None:
            about = answers.get(why_key(question.name)) if question.recalls_choice else None
            yield _who(record) + (f", about question {about}" if about else ""), str(text)


def _who(record: Record) -> str:
    """A writer's code, and why they do not count."""
    reason = "excluded" if record.left_out == EXCLUDED else None  # whether research or a vote
    remark = f" ({reason or REASONS[record.left_out].label.lower()})" if record.left_out else ""
    return record.participant + remark
