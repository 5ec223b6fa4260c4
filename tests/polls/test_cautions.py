import pytest

from bot.polls.editing.cautions import cautions
from bot.polls.reading.validation import make_poll

STORY = {"title": "T", "issues": ["A", "B", "C"]}


def poll(**keys):
    return make_poll({"code": "p1", "story": STORY, "strategy": {"name": "biennial"}} | keys)


def about_url(query):
    return " ".join(cautions(poll(panel={"completed": {"url": f"https://p.example/{query}"}})))


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("?id=%7Bpanel_id%7D", "holds %7Bpanel_id%7D,"),
        ("?rid=[%RID%]", "holds [%RID%],"),
        ("?c=%SURVEY_CODE%", "holds %SURVEY_CODE%,"),
        ("?id=${panel_id}", "holds ${panel_id},"),
        ("?id={panel_id}&amp;s=1", "holds &amp;"),
        ("?cc=C1A2.", "ends with punctuation"),
        ("?cc=“C1A2”", "holds a quote"),
        ("?a=1?id={panel_id}", "second question mark"),
        ("?survey_code=", "empty"),
    ],
)
def test_a_return_address_that_cannot_work_is_named(query, said):
    assert said in about_url(query)


def test_a_sound_address_gets_no_warning():
    assert (
        about_url("%D7%90%D7%AA/a.aspx?id={panel_id}&t=YQ%3D%3D&to=https://a.example/?b=1#c") == ""
    )


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (
            {"story": STORY | {"issues": list("ABCD")}, "issues": 3},
            "lists 4 issues, but issues = 3",
        ),
        ({"story": STORY | {"issues": ["A”, “B", "C", "D"]}}, "This is one issue: A”, “B"),
        ({"language": "it-ch"}, "no catalog for Italian (Switzerland)"),
        (
            {"consent": {"en": "a", "fr": "b"}, "instructions": {"en": "c"}},
            "lacks: Instructions. Add each",
        ),
    ],
)
def test_what_is_seldom_meant_is_named(keys, said):
    [caution] = cautions(poll(**keys))
    assert said in caution


def test_the_ready_questions_other_languages_are_no_cause_for_a_warning():
    own = {"name": "mood", "kind": "text", "text": {"en": "Mood?"}}
    assert list(cautions(poll(story="government", questions=["gender", own]))) == []
