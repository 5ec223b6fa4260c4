"""The columns of participants.csv for the researcher's own questions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from bot.polls.parts.own_kinds import AnswerForm
from bot.polls.parts.own_questions import OwnQuestion, why_key
from bot.polls.parts.texts import in_language
from bot.reports.data.study import Study
from bot.reports.export.columns import PUBLIC_FORMS, Column, Type
from bot.reports.sections.own.sample import question_text


def own_columns(studies: Sequence[Study]) -> Iterator[Column]:
    """Questions of one name share a column. Where they differ, it says what each poll asked."""
    asked: dict[str, dict[Column, list[str]]] = defaultdict(lambda: defaultdict(list))
    for study in studies:
        for question in study.poll.own_questions:
            for column in _columns(study, question):
                asked[column.name][column].append(study.poll.code)
    for name, polls in asked.items():
        types = {column.type for column in polls}
        mixed: Type = "string" if "string" in types else "Float64"
        meanings = [f"In {', '.join(codes)}: {column.meaning}" for column, codes in polls.items()]
        kind, is_public = mixed if len(types) > 1 else types.pop(), any(x.is_public for x in polls)
        column = Column(name, kind, ". ".join(meanings), is_public)
        yield column if len(polls) > 1 else next(iter(polls))


def _columns(study: Study, question: OwnQuestion) -> Iterator[Column]:
    kind, values = _type_and_values(question, study.poll.default_language)
    meaning = f'The answer to "{question_text(study, question)}"{values}'
    is_public = question.form in PUBLIC_FORMS
    yield Column(
        f"q_{question.name}", kind, f"{meaning}. Empty if skipped or never asked", is_public
    )
    if question.recalls_choice:
        about = f"The position in answers.csv of the question that q_{question.name} is about"
        yield Column(f"q_{why_key(question.name)}", "Int64", about)


def _type_and_values(question: OwnQuestion, language: str) -> tuple[Type, str]:
    """The column's type, and the clause of the codebook that says what its values stand for."""
    match question.form:
        case AnswerForm.OPTION:
            texts = ((x.code, in_language(x.text, language)) for x in question.options or ())
            coded = (code if code == text else f"{code} = {text}" for code, text in texts)
            return "string", f": {'; '.join(coded)}"
        case AnswerForm.POINT:
            ends = ((question.points[0], question.low), (question.points[-1], question.high))
            named = (f"{n} ({in_language(text, language)})" if text else str(n) for n, text in ends)
            return "Int64", f", from {' to '.join(named)}"
        case AnswerForm.NUMBER:
            return "Float64", ""
        case AnswerForm.WORDS:
            return "string", ""
