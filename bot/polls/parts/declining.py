"""Which option of an own question is a way not to answer it, such as "Prefer not to say".

Those who chose it are counted, but not tested as a group. "Don't know", "None" and "Other" are
answers, and so is "Prefer not to vote": only a whole text of a known form declines.
"""

import re
import unicodedata

from bot.polls.parts.own_questions import OwnOption

# Each matches a text as `_plain` leaves it. The other languages' wordings are model-written.
_WORDINGS = (
    # I'd rather not say; Prefer to not disclose; I don't wish to answer this question
    r"(i |id |i would )?((prefer|rather|choose) (not|not to|to not)|(dont|do not) (want|wish) to"
    r"|(decline|refuse)[ds]? to) (say|answer|respond|reply|disclose|state|specify|share|tell)"
    r"( this| that| it| this question)?",
    r"(i )?prefer not( to)?|no answer|no response|no comment|refused|declined|undisclosed|pnts|pna",
    # מעדיף/ה לא לענות; איני מעוניינת להשיב; מסרב לענות
    r"(אני )?(מעדי[פף]\w{0,7} ש?לא|(לא|איני|אינני) (רוצה|מעוניי?[נן]\w{0,9})|מסרב\w{0,6})"
    r" (לענות|להשיב|לומר|להגיד|לציין|לפרט|לשתף|למסור|לחשוף)",
    r"(אין|ללא) (תשובה|תגובה)",
    # أفضّل عدم الإجابة; لا أرغب في الإفصاح; أفضل ألا أقول
    r"(افضل عدم|لا اريد|لا ارغب( في)?|ارفض|امتنع عن) ب?ال(اجاب[ةه]|افصاح|قول|ذكر|تصريح|رد|تحديد)",
    r"(افضل (الا|ان لا)|لا اريد ان) (اجيب|اقول|افصح|اذكر)|(لا|بدون) (اجاب[ةه]|تعليق)",
    # Предпочитаю не отвечать; Предпочёл(-ла) бы не говорить; Отказ от ответа
    r"(я )?((предпоч\w+( бы)?|хочу) не|не хочу|не желаю|отказываюсь)"
    r" (отвечать|говорить|указывать|сообщать|раскрывать)",
    r"отказ от ответа|(нет|без) ответа|без комментариев",
    # German; Spanish and Portuguese; French; Polish; Ukrainian
    r"keine (angaben?|antwort)|(ich )?mochte (ich |das )?(lieber )?nicht (sagen|angeben|antworten)",
    r"(prefiero|prefiro) (no|nao) (decir|decirlo|contestar|responder|dizer|informar)",
    r"(je )?(prefere ne|ne souhaite|ne veux) pas (le )?(repondre|dire|preciser)|sans reponse",
    r"(wole nie|nie chce) (odpowiadac|podawac|mowic)|odmowa odpowiedzi",
    r"(волію не|не хочу|не бажаю) (відповідати|вказувати|казати)|відмова від відповіді",
)
_DECLINES = re.compile("|".join(_WORDINGS))


def declines(option: OwnOption) -> bool:
    """Whether the option's code, or its text in any language, says that one will not answer."""
    return any(_DECLINES.fullmatch(_plain(spelling)) for spelling in option.spellings)


def _plain(text: str) -> str:
    """A text's words alone, without accents and signs: מעדיף/ה and I'd each become one word."""
    spaced = re.sub(r"[\s_]|(?<=\w)-(?=\w)", " ", unicodedata.normalize("NFKD", text))
    return " ".join(re.sub(r"[^\w ]|\u02bc", "", spaced).split())
