"""The sample, as the researcher's own questions describe it, and what people wrote."""

from collections.abc import Iterator, Sequence

import numpy as np

from bot.polls.parts.own_kinds import AnswerForm
from bot.polls.parts.own_questions import OwnQuestion, why_key
from bot.polls.parts.texts import in_language
from bot.reports.data.records import EXCLUDED, Record
from bot.reports.data.requests import can_split
from bot.reports.data.study import Study
from bot.reports.document import (
    NOTHING,
    Cell,
    Item,
    Quotes,
    Section,
    Table,
    count_of,
    count_text,
    in_words,
    number,
)
from bot.reports.sections.participants import reason_name
from bot.reports.stats.groups import by_answer

MAX_QUOTES = 500  # for each question
_NUMERIC = (AnswerForm.POINT, AnswerForm.NUMBER)
_WHY = "Why did you choose that?"


def question_text(study: Study, question: OwnQuestion) -> str:
    """A researcher's own question, in the poll's default language."""
    return in_language(question.text or _WHY, study.poll.default_language)


def sample_sections(study: Study) -> list[Section]:
    """The section "The sample": answers to own questions. Empty if there are none to count."""
    questions = [question for question in study.poll.own_questions if can_split(question)]
    if not (questions and study.counted):
        return []
    tables = [_answers(study, question) for question in questions]
    numeric = [question for question in questions if question.form in _NUMERIC]
    items: list[Item] = [f"Of the people who count: {len(study.counted):,}.", *tables]
    gist = ", ".join(question.name.replace("_", " ") for question in questions)
    return [Section("The sample", [*items, *_numbers(study, numeric)], in_words(gist))]


def _answers(study: Study, question: OwnQuestion) -> Table:
    groups = by_answer(question, study.counted, study.poll.default_language)
    rows: list[list[Cell]] = [
        [group.label, count_of(len(group.records), len(study.counted))] for group in groups
    ]
    note = f"Exported as q_{question.name}."
    return Table(question_text(study, question), ["Answer", "People"], rows, note)


def _numbers(study: Study, questions: Sequence[OwnQuestion]) -> Iterator[Table]:
    rows: list[list[Cell]] = []
    for question in questions:
        answers = (record.state.own_answers.get(question.name) for record in study.counted)
        if values := [float(answer) for answer in answers if answer is not None]:
            spread = number(float(np.std(values, ddof=1))) if len(values) > 1 else NOTHING
            mean, *others = map(float, (np.mean(values), *np.percentile(values, (50, 0, 100))))
            rows.append([in_words(question.name), len(values), number(mean), spread])
            rows[-1] += map(number, others)
    if rows:
        header = ["Question", "Answers", "Mean", "SD", "Median", "Least", "Most"]
        yield Table("Numbers and scales", header, rows, "SD is the standard deviation.")


def written_sections(study: Study) -> list[Section]:
    """Answers in free text, then the comments, of everyone who wrote something."""
    written = [
        Quotes(list(_written(study, question)), question_text(study, question))
        for question in study.poll.own_questions
        if not can_split(question)
    ]
    comments = [(_who(r), r.state.comment) for r in study.records if r.state.comment]
    written.append(Quotes(comments, "Comments at the end"))
    items: list[Item] = []
    for some in filter(lambda some: some.quotes, written):
        items.append(Quotes(some.quotes[:MAX_QUOTES], some.title))
        if len(some.quotes) > MAX_QUOTES:
            items.append(f"These are the first {MAX_QUOTES}. All are in participants.csv.")
    gist = count_text(sum(len(some.quotes) for some in written), "text", "texts")
    return [Section("What people wrote", items, gist)] if items else []


def _written(study: Study, question: OwnQuestion) -> Iterator[tuple[str, str]]:
    for record in study.records:
        answers = record.state.own_answers
        if (text := answers.get(question.name)) is not None:
            about = answers.get(why_key(question.name)) if question.recalls_choice else None
            yield _who(record) + (f", about question {about}" if about else ""), str(text)


def _who(record: Record) -> str:
    """A writer's code, and why they do not count."""
    reason = "excluded" if record.left_out == EXCLUDED else None  # whether research or a vote
    remark = f" ({reason or reason_name(record.left_out).lower()})" if record.left_out else ""
    return record.participant + remark
