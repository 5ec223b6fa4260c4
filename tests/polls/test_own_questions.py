import pytest

from bot.errors import Problem
from bot.polls.reading.files import read_poll, write_poll
from bot.polls.reading.validation import make_poll
from locales import languages

CHOICE = {"name": "q", "kind": "choice", "text": "?", "options": ["Yes", "No"]}
NUMBER = {"name": "q", "kind": "number", "text": "?"}


def poll_with(*questions, **keys):
    table = {"code": "p1", "story": "government", "strategy": {"name": "single_peaked"}}
    return make_poll(table | {"questions": list(questions)} | keys)


@pytest.mark.parametrize(
    ("questions", "said"),
    [
        (["gendr"], "Did you mean gender?"),
        ([NUMBER, CHOICE], "two would be exported as q_q"),
        ([{"name": "q", "kind": "why"}, NUMBER | {"name": "q_question"}], "as q_q_question"),
        ([NUMBER | {"name": "1 a"}], "questions.1.name"),
        ([NUMBER | {"acept": [1, 2]}], "Did you mean accept?"),
        ([NUMBER | {"accept": [120, 18]}], "accept is a range"),
        ([NUMBER | {"accept": [True, 18]}], "accept is a range"),
        ([NUMBER | {"accept": [18, float("inf")]}], "accept is a range"),
        ([NUMBER | {"kind": "scale", "accept": [6, 10]}], "nobody could pass"),
        ([NUMBER | {"options": ["a", "b"]}], "takes no options"),
        ([NUMBER | {"kind": "scale", "max": 10**30}], "2 to 11 points"),
        ([NUMBER | {"kind": "choice"}], "needs options"),
        ([{"name": "q", "kind": "text"}], "no text"),
        ([{"name": "q", "kind": "why", "when": "before"}], 'when = "after"'),
        ([CHOICE | {"options": ["Yes", "yes"]}], "two options"),
        ([CHOICE | {"accept": ["Yess"]}], "Did you mean Yes?"),
        ([CHOICE | {"options": [{"text": "a", "cod": "1"}, "b"]}], "Did you mean code?"),
        ([5], "questions.1"),
    ],
)
def test_a_mistake_is_named_with_its_fix(questions, said):
    with pytest.raises(Problem) as refusal:
        poll_with(*questions)
    assert said in str(refusal.value)


def test_a_code_is_by_default_the_text_in_the_polls_language_and_reads_back():
    options = [{"en": "Yes", "he": "כן"}, {"code": 0, "text": {"en": "No", "he": "לא"}}, 7]
    poll = poll_with(CHOICE | {"options": options, "accept": ["yes"]}, "gender", language="he")
    question = poll.own_questions[0]
    assert question.values == ["כן", "0", "7"]
    assert [question.accepts(code) for code in question.values] == [True, False, False]
    assert read_poll(write_poll(poll).encode()) == poll


def test_the_ready_set_adds_no_language_to_a_story_in_one():
    poll = poll_with("demographics", story={"title": "ת", "issues": ["א", "ב"]}, language="he")
    assert (poll.offered, len(poll.own_questions)) == (("he",), 4)
    assert poll_with("demographics").offered == languages()
