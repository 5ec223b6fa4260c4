import pytest

from bot.polls.editing.cautions import stata_cautions
from bot.polls.parts.declining import declines
from bot.polls.parts.own_questions import OwnOption
from bot.polls.parts.ready import DECLINED, READY, ready_in
from bot.reports.sections.own.split import split_of
from locales import languages
from tests.support.answers import AGE, WHY, analyse, asking, fill, person, wins

DECLINING = """
Prefer not to say|prefer not to answer.|I’d rather not say|I would prefer not to disclose
Rather not say
Decline to state|I don't want to answer|I do not wish to answer this question|(No answer)|Refused
🤐 PREFER  NOT TO SAY|prefer-not-to-say|מעדיף לא לענות|מעדיפ/ה שלא להשיב|מעדיף/מעדיפה לא לומר
מעדיפה לא לציין|מעדיף.ה לא לענות\u200f|לא מעוניין/ת להשיב|מסרב/ת לענות|לא רוצה לענות
أفضل عدم الإفصاح
افضل عدم الاجابة|أفضّل ألّا أقول|لا أرغب في الإجابة|لا أرغب بالإجابة|لا أريد الإجابة|Не хочу отвечать
Предпочитаю не указывать|Предпочёл(-ла) бы не говорить|Отказ от ответа
"""
ANSWERS = """
No|None|Other|Don't know|Prefer not to vote|Prefer to self-describe|Decline|I prefer to say no
Rather not pay|Refused treatment|לא|מעדיף לא להצביע|לא יודע
لا|أفضل عدم التصويت|Нет|Не хочу голосовать
"""


def texts(table):
    return table.strip().replace("\n", "|").split("|")


def test_the_usual_wordings_decline_and_answers_do_not():
    options = [OwnOption(code="9", text=text) for text in texts(DECLINING) + texts(ANSWERS)]
    assert [option.text for option in options if declines(option)] == texts(DECLINING)


def test_the_code_or_one_language_is_enough():
    assert declines(OwnOption(code=DECLINED, text="That is my business"))
    assert declines(OwnOption(code="9", text={"en": "Pass", "he": "מעדיף לא לענות"}))


@pytest.mark.parametrize("language", languages())
def test_of_the_ready_options_only_the_last_declines_by_its_text(language):
    for name in READY:
        options = [OwnOption(code="9", text=x.text) for x in ready_in(name, language).options]
        assert list(filter(declines, options)) == options[-1:]


def test_only_a_name_that_stata_would_cut_is_warned_of():
    fitting = [AGE | {"name": "a" * 30}, WHY | {"name": "b" * 21}]
    [caution] = stata_cautions(asking("p1", *fitting, WHY | {"name": "c" * 22}))
    assert f"q_{'c' * 22}_question" in caution and "at most 21" in caution


def test_those_who_chose_a_researchers_own_way_to_decline_are_not_tested(tmp_path):
    wins_by_home = {"City": 9, "Village": 9, "I'd rather not say": 1}
    home = {"name": "home", "kind": "choice", "text": "Where?", "options": list(wins_by_home)}
    people = [person(wins("near", n), own_answers={"home": x}) for x, n in wins_by_home.items()]
    fill(tmp_path / "bot.db", asking("p1", home), people * 5)
    finding, *groups = split_of(*analyse(tmp_path / "bot.db", "p1", by="home")).lines
    assert "no difference is shown (City against Village: " in finding
    assert [line.endswith("not tested") for line in groups] == [False, False, True]
