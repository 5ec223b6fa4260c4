from fractions import Fraction

import pytest

from bot.survey.parsing import Cause, Refused, Understood, read_budget

GOVERNMENT = [
    ("Defense", "ביטחון", "الدفاع", "Оборона"),
    ("Education", "חינוך", "التعليم", "Образование"),
    ("Health", "בריאות", "الصحة", "Здравоохранение"),
    ("Welfare", "רווחה", "الرعاية الاجتماعية", "Соцзащита"),
    ("Transport", "תחבורה", "المواصلات", "Транспорт"),
]
MUNICIPAL = [
    GOVERNMENT[1],
    ("Sanitation", "תברואה", "النظافة", "Уборка города"),
    ("Culture", "תרבות", "الثقافة", "Культура"),
    *GOVERNMENT[3:],
]
THREE = GOVERNMENT[:3]


def outcome(text, issues=THREE, language="en"):
    match read_budget(text, issues, language):
        case Understood(readings, may_be_ranks):
            budgets = [" ".join(map(str, one.budget)) for one in readings]
            return " or ".join(budgets + ["a ranking"] * may_be_ranks)
        case Refused(cause, count, word):
            counted = cause in (Cause.WRONG_COUNT, Cause.MISSING_ISSUE)
            return f"{cause.name} {count if counted else word}".strip()


def table(language, issues, rows):
    return [
        (text, issues, language, expected) for expected, texts in rows.items() for text in texts
    ]


def misread(rows):
    found = [(text, outcome(text, issues, language), want) for text, issues, language, want in rows]
    return [row for row in found if row[1] != row[2]]


# fmt: off
ENGLISH = table("en", THREE, {
    "50 30 20": [
        "50 30 20", "50,30,20", "50, 30, 20", "50 ,30 ,20", "50;30;20", "50|30|20", "50-30-20",
        "50 - 30 - 20", "50–30–20", "50%-30%-20%", "50/30/20", "50 / 30 / 20", "50\\30\\20",
        "50:30:20", "50.30.20", "50. 30. 20.", "50...30...20", "50,30 20", "50 30.20", "50+30+20",
        "50*30*20", "[50, 30, 20]", "(50)(30)(20)", "{50;30;20}", '"50 30 20"', "50%30%20%",
        "%50 %30 %20", "50 % 30 % 20 %", "50 percent, 30 per cent, 20 pct", "50\n30\n20",
        "50\r\n30\r\n20", "50\t30\t20", "50\u00a030\u00a020", "５０ ３０ ２０", "५० ३० २०",
        "۵۰ ۳۰ ۲۰",
        "\u200f50 \u200e30 \u206620\u2069", "5O 3o 2О", "5️⃣0️⃣ 3️⃣0️⃣ 2️⃣0️⃣", "50 30 20 👍", "050 030 020",
        "5 3 2", "5:3:2", "5 to 3 to 2", "0.5 0.3 0.2", ".5 .3 .2", "0.5,0.3,0.2", ".5,.3,.2",
        "0,5 0,3 0,2", "0.5/0.3/0.2", "0.5 0,3 0.2", "1/2 3/10 1/5", "1/2,3/10,1/5", "½ 0.3 ⅕",
        "50/100 30/100 20/100", "50% 0.3 1/5", "half 30 20", "1/2 30 20", "50% 30 20",
        "500 300 200", "500,300,200", "5,000 3,000 2,000", "5,000.00 3,000.00 2,000.00",
        "5 000 3 000 2 000", "2 500 1 500 1 000", "1 250 750 500", "5'000 3'000 2'000",
        "$50 $30 $20", "50₪ 30₪ 20₪", "50 dollars, 30 dollars, 20 dollars", "5k 3k 2k",
        "5K 3000 2000", "1k 600 400", "2.5 million, 1.5 million, 1 million", "1m 600k 400k",
        "$5bn $3bn $2bn", "fifty thirty twenty", "five, three and two",
        "five hundred, three hundred, two hundred", "half, three tenths and a fifth",
        "1. 50\n2. 30\n3. 20", "1) 50 2) 30 3) 20", "1. 50 2. 30 3. 20", "1 50\n2 30\n3 20",
        "1-50\n2-30\n3-20", "1: 50, 2: 30, 3: 20", "1=50 2=30 3=20", "(1) 50 (2) 30 (3) 20",
        "3. 20\n1. 50\n2. 30", "1️⃣ 50\n2️⃣ 30\n3️⃣ 20", "① 50 ② 30 ③ 20", "a) 50 b) 30 c) 20",
        "A. 50\nB. 30\nC. 20", "1. 5\n2. 3\n3. 2", "- 50\n- 30\n- 20", "-50\n-30\n-20",
        "• 50\n• 30\n• 20", "* 50\n* 30\n* 20", "🔹50\n🔹30\n🔹20",
        "50 30 20 = 100", "50+30+20=100", "100 = 50 + 30 + 20", "50 30 20 total 100",
        "50 30 20 (100% total)", "Total 100: 50 30 20", "5 3 2 = 10", "50 30 20 out of 100",
        "50 out of 100, 30 out of 100, 20 out of 100", "50 30 and the rest", "50, rest, 20",
        "0.5 0.3 rest", "half, 30% and what's left", "total 1000: 500 300 and the rest",
        "Hi! I'd like 50, 30 and 20 please, thanks", "I think 50 30 20 is best",
        "health 20, defense 50, education 30", "HEALTH20DEFENSE50EDUCATION30",
        "20 for Health, 50 for Defense and 30 for Education", "20 health 50 defense 30 education",
        "20% to health, 30% to education, 50% to defense", "health 20, 50 defense, education 30",
        "Health - 20\nDefense - 50\nEducation - 30", "health-20 defense-50 education-30",
        "Health -20\nDefense -50\nEducation -30", "20-health 50-defense 30-education",
        "- Health: 20\n- Defense: 50\n- Education: 30", "health=20;defense=50;education=30",
        "health -> 20, defense => 50, education → 30", "Health\n20\nDefense\n50\nEducation\n30",
        "health (20) defense (50) education (30)", '{"health": 20, "defense": 50, "education": 30}',
        "health,20,defense,50,education,30", "health 20,defense 50,education 30",
        "health 20. defense 50. education 30.", "health 2 defense 5 education 3",
        "edu 30 def 50 health 20", "h 20 d 50 e 30", "helth 20 defence 50 educaton 30",
        "healthcare 20, defnese 50, eduction 30", "health care 20, defense budget 50, ed. 30",
        "health, defense, education: 20 50 30", "20, 50 and 30 for health, defense and education",
        "health/defense/education 20/50/30", "1. Health 20\n2. Defense 50\n3. Education 30",
        "1.Health 20\n2.Defense 50\n3.Education 30", "1. 20 health\n2. 50 defense\n3. 30 education",
        "1. Defense\n2. Education\n3. Health\n50 30 20", "1️⃣ Defense 50 2️⃣ Education 30 3️⃣ Health 20",
        "▰▰▰▰▰ 50% Defense\n▰▰▰▱▱ 30% Education\n▰▰▱▱▱ 20% Health",
        "Your ideal budget:\n▰▰▰ 50% Defense\n▰▰▱ 30% Education\n▰▱▱ 20% Health\nTap Confirm.",
        "Split 100% among these topics:\n1. Defense 50\n2. Education 30\n3. Health 20",
        "health 20 defense 50 education 30. Safety matters!", "🏥 health 20 🛡 defense 50 📚 edu 30",
        "health 20, defense 50, education 30 = 100", "health 20, defense 50, the rest to education",
        "health 20, defense 50, education the rest", "health 20, defense 50 and the rest",
        "health 20 defense 50 others 30", "defense 50, 30, 20", "defense 50 education 30 20",
        "50, 30, 20 health", "Здравоохранение 20 ביטחון 50 التعليم 30",
    ],
    "50 25 25": [
        "2:1:1", "2 1 1", "2-1-1", "2/1/1", "1/2 1/4 1/4", "½ ¼ ¼", "½¼¼", "50% 0.25 1/4",
        "half quarter quarter", "a half, a quarter and a quarter", "one half one quarter 25",
        "fifty twenty-five twenty five", "50 and the rest equally", "50, the others 25 each",
        "defense 50, rest equal", "defense half, the rest split evenly",
        "defense 50, education and health 25 each", "25 each for health and education, 50 defense",
        "defense 50, the rest equally between education and health", "3 1½ 1½",
    ],
    "35 35 30": [
        "1 1 1", "equal", "Equally!", "same for all", "split it evenly", "33 each", "a third each",
        "1/3 1/3 1/3", "33⅓ 33⅓ 33⅓", "33 1/3, 33 1/3, 33 1/3", "33.333 33.333 33.333",
        "health, defense and education equally",
    ],
    "100 0 0": [
        "100 0 0", "1OO O O", "💯 0 0", "one hundred, zero, zero", "defense 100, the rest 0",
        "100 and the rest nothing", "defense 100, education none, health nothing",
    ],
    "0 0 100": ["0 0 100", "defense=0 education=0 health=100", "0 0 rest", "health 100"],
    "15 35 50": ["1:2:3", "1 : 2 : 3", "1% 2% 3%", "defense 1% education 2% health 3%", "1k 2k 3k"],
    "15 35 50 or a ranking": [
        "1 2 3", "1. 2. 3.", "1-2-3", "1,2,3", "(1) (2) (3)", "defense 1. education 2. health 3.",
        "Health: 3, Education: 2, Defense: 1", "#1 defense #2 education #3 health", "one two three",
        "1º 2º 3º",
    ],
    "0 50 50": [
        "50 health 50 education", "health and education 50 each", "half health, half education",
        "health 0.5 education 0.5", "2. 50\n3. 50",
    ],
    "20 45 35": [
        "Defense 20 because it is enough, education 45, health 35", "20 45 35 lol",
        "idk 20,45,35 haha", "20 45 35 that is my final answer", "1,20,2,45,3,35",
        "defense needs 20, education needs 45, health needs 35",
        "defense 20 cuz enough education 45 health 35", "20, 45, maybe 35",
        "1. Defense 20 enough already\n2. Education 45\n3. Health 35",
    ],
    "90 5 5": ["91 4 1", "I want to give 91 4 1", "1 500 000, 2 500, 700"],
    "5 5 90": ["3 7 90"],
    "40 10 50": ["1,500 500 2,000", "1 500 500 2 000", "1. 1 500\n2. 500\n3. 2 000"],
    "50 30 20 or 20 35 45": ["1.50\n2.30\n3.20", "1.50 2.30 3.20", "1 500\n2 300\n3 200"],
    "50 30 20 or 5 55 40": ["0.5 30 20"],
    "20 30 50 or 5 5 90": ["2, 3 and 5 million", "20 30 50k"],
    "40 10 50 or 5 90 5": ["1.500 500 2.000"],
    "NO_NUMBERS": [
        "", " \n", "hello", "what?", "👍", "health", "nan inf", "the rest", "no idea",
        "1. Defense\n2. Education\n3. Health", "1 - Health\n2 - Defense\n3 - Education",
    ],
    "WRONG_COUNT 1": ["100", "503020", "50 and the rest"],
    "WRONG_COUNT 2": [
        "40 30", "60,40", "40.5 30", "33.3 66.7", "1,500 500", "1 000 500", "1/2 50", "50 50 = 100",
        "defense 50 education 50 health", "1 500, 500",
    ],
    "WRONG_COUNT 4": [
        "40 30 20 10", "40,30 20 10", "40,30,20,10", "50 30 20 100", "500 300 100 100",
        "1. 40\n2. 30\n3. 20\n4. 10", "defense 40 education 30 health 20 10",
    ],
    "NEGATIVE": [
        "60 -10 50", "-10 60 50", "60,-10,50", "60 −10 50", "60 –10 50", "60 minus 10 50",
        "60 (-10) 50", "$60 -$10 $50", "-50 -30 -20", "60\n-10\n50", "0.6 -.1 0.5",
        "defense 60, education -10, health 50", "1. 60\n2. -10\n3. 50",
    ],
    "NOTHING_FUNDED": ["0 0 0", "0% 0% 0%", "zero each"],
    "ISSUE_TWICE health": ["health 50 health 30 defense 20"],
    "ISSUE_TWICE Def": ["defense 50 Def 30 health 20"],
    "UNKNOWN_ISSUE police": [
        "police 50 health 30 defense 20", "police 50, army 30, schools 20",
        "police, army, schools: 50 30 20", "defense 40 education 30 health 20 police 10",
        "defense 40\neducation 30\nhealth 20\npolice 10",
        "police 10\ndefense 40\nedu 30\nhealth 20",
    ],
    "UNKNOWN_ISSUE public": [
        "public safety 10\ndefense 40\nedu 30\nhealth 20",
        "defense 40\nedu 30\nhealth 20\npublic safety the rest",
        "defense 400\nedu 300\nhealth 200\npublic safety 100",
    ],
    "UNKNOWN_ISSUE wealth": ["wealth 20 defense 50 education 30"],
    "UNKNOWN_ISSUE nan": ["nan inf 30"],
    "UNKNOWN_ISSUE " + "z" * 40: ["z" * 99 + " 50 30 25"],
    "UNKNOWN_ISSUE lol": [
        "20 45 30 lol", "50 30 rest lol", "equal lol", "20 lol 45 35", "3 2 1 lol",
        "health 50 education 50 lol",
    ],
    "UNKNOWN_ISSUE army": [
        "50 30 20 army schools hospitals", "army, public schools, hospitals 50 30 20",
        "army 50 education 30 health 20 because defense is important",
        "defense 50, education 30, army 20, health whatever",
    ],
    "UNKNOWN_ISSUE st": ["1st health 2nd education 3rd defense"],
    "UNKNOWN_ISSUE first": ["health first, education second, defense third"],
    "MISSING_ISSUE 0": [
        "health 90", "health 1", "health 20 30 50", "50 education 30 20", "edu health equal",
    ],
    "MISSING_ISSUE 1": ["defense 50 health 40", "1. 50\n3. 40", "defense 50 and the rest"],
    "UNCLEAR": [
        "40-50 30 20", "40-50 30", "40 to 50, 30", "60 10- 50", "2*20 30", "1/0 1/2 1/2",
        "defense 40-50 education 30 health 20", "9" * 30 + " 1 1", "10² 5 5",
        "between 40 and 50, 30", "30, between 40 and 50", "not 50 30 20",
        "50 30 20 reversed", "50 or 40, 30", "less than 50, 30, 20", ">50 30 20", "up to 50 30 20",
        "defense +10 education 30 health 20", "defense 10 more, education 30, health 20",
        "not defense 50 education 30 health 20", "🏥 20 🛡 50 📚 30", "70 40 and the rest",
        "40 and half of the rest", "50 rest rest", "defense 40, education 30, health the same",
        "40 30 total 90", "50 20 = 80", "$50 30₪ 20€", "50% 300 200", "not equal",
        "100 defense 40, education 30, health", "30 for defense and education, 40 for health, 5",
        "defense 50\neducation 30\nhealth 20\nbut upside down", "50 30 20 nope",
        "50 30 20 isn't right", "50 30 20 upside down", "50 30 sorry 40",
    ],
})
HEBREW = table("he", THREE, {
    "50 30 20": [
        "בריאות 20 חינוך 30 ביטחון 50", "20 לבריאות, 30 לחינוך ו-50 לביטחון", "50, 30 ו20",
        "לבריאות 20 ולחינוך 30 ולבטחון 50", "הבריאות: 20%, החנוך: 30%, הבטחון: 50%",
        "בְּרִיאוּת 20 חִנּוּךְ 30 בִּטָּחוֹן 50", "בריאות־20 חינוך־30 ביטחון־50",
        "בריאות 20 חינוכ 30 ביטחונ 50",
        "\u200f▰▰▱ \u200e50%\u200f ביטחון\n\u200f▰▱▱ 30% חינוך\n\u200f▰▱▱ 20% בריאות",
        "חמישים שלושים ועשרים", "50 30 והשאר", "חצי לביטחון, 30 אחוז לחינוך והשאר לבריאות",
        '50 30 20 סה"כ 100', "50 ש״ח 30 ש״ח 20 ש״ח", "5 מיליון, 3 מיליון, 2 מיליון",
        "א. 50\nב. 30\nג. 20", "אני רוצה 50 30 20 תודה", "כ-50, כ-30, כ-20",
    ],
    "50 25 25": ["חצי רבע רבע", "חמישים, עשרים וחמש, עשרים וחמישה", "ביטחון 50 והשאר שווה בשווה"],
    "70 15 15": ["שבעים חמש עשרה חמישה עשר"],
    "35 35 30": ["שווה בשווה", "שליש לכל אחד"],
    "UNKNOWN_ISSUE למשטרה": ["50 למשטרה 30 לחינוך 20 לבריאות"],
    "UNCLEAR": [
        "לא 50 30 20", "40 עד 50, 30", "בין 40 ל50, 30", "40 וחצי מהשאר", "50 30 20 ולא יותר",
    ],
    "NEGATIVE": ["60 מינוס 10 50"],
})
ARABIC = table("ar", THREE, {
    "50 30 20": [
        "٥٠ ٣٠ ٢٠", "٥٠،٣٠،٢٠", "٥٠٪، ٣٠٪، ٢٠٪", "٠٫٥ ٠٫٣ ٠٫٢", "٥٬٠٠٠ ٣٬٠٠٠ ٢٬٠٠٠", "٥٠ و٣٠ و٢٠",
        "الصحة ٢٠ التعليم ٣٠ الدفاع ٥٠", "٢٠ للصحة و٣٠ للتعليم و٥٠ للدفاع",
        "صحه 20 تعليم 30 دفاع 50",
        "الصِّحَّة 20 والتعليـــم 30 والدفاع 50", "خمسون وثلاثون وعشرون", "٥٠ ٣٠ والباقي",
        "النصف للدفاع و30 بالمئة للتعليم والباقي للصحة", "5 آلاف، 3 آلاف، 2 ألف",
        "١- ٥٠\n٢- ٣٠\n٣- ٢٠", "أ) 50 ب) 30 ج) 20", "50 في المئة 30 في المئة 20 في المئة",
    ],
    "50 25 25": ["نصف وربع وربع", "خمسون، خمسة وعشرون، خمسة و عشرين", "الدفاع 50 والباقي بالتساوي"],
    "35 35 30": ["بالتساوي", "الثلث لكل منها"],
    "UNKNOWN_ISSUE الصحافة": ["الصحافة 20 التعليم 30 الدفاع 50"],
    "UNCLEAR": ["ليس 50 30 20", "40 ونصف من الباقي", "٤٠ إلى ٥٠، ٣٠"],
})
RUSSIAN = table("ru", THREE, {
    "50 30 20": [
        "0,5 0,3 0,2", "0,5, 0,3, 0,2", "0,5/0,3/0,2", "50,30,20", "50,30 20",
        "5 000 ₽ 3 000 ₽ 2 000 ₽",
        "20 на здравоохранение, 50 на оборону, 30 на образование", "5к 3к 2к", "5 к 3 к 2",
        "обороне 50, образованию 30, здравоохранению 20", "здрав 20 обор 50 образ 30",
        "Оборона — 50\nОбразование — 30\nЗдравоохранение — 20", "пятьдесят тридцать двадцать",
        "2,5 млн, 1,5 млн, 1 млн", "5 тыс. руб., 3 тыс. руб., 2 тыс. руб.", "50 30 и остальное",
        "50 30 20, итого 100", "а) 50 б) 30 в) 20", "по обороне 50, по образованию 30, здрав 20",
    ],
    "50 25 25": ["оборона 50, остальным по 25", "половина, четверть, двадцать пять"],
    "35 30 35": ["33,3 33,3 33,4"],
    "35 35 30": ["поровну", "всем по 33"],
    "40 10 50 or 5 90 5": ["1,500 500 2,000"],
    "WRONG_COUNT 2": ["40,5 30", "33,3 66,7"],
    "UNCLEAR": ["об 50 образование 30 здрав 20", "не 50 30 20", "от 40 до 50, 30"],
})
OTHER_SIZES = [
    *table("en", GOVERNMENT[:2], {
        "60 40": ["60 40", "60,40", "60.40", "60/40", "60-40", "3:2", "3,2", "1-60-2-40"],
        "65 35 or a ranking": ["2 1"],
        "35 65": ["1/3 2/3"],
        "50 50": ["half and half", "fifty-fifty", "1/2 1/2"],
        "WRONG_COUNT 1": ["0.5", "33.3", "1/2", "1,500"],
        "WRONG_COUNT 3": ["100 200 300", "50 30 20"],
    }),
    *table("en", GOVERNMENT[:4], {
        "10 20 20 50": ["1:2:2:5"],
        "WRONG_COUNT 2": ["33.3 66.7", "1/2 1/2", "0.5 0.5", "0.25 0.75"],
        "WRONG_COUNT 3": ["0.5,0.3,0.2"],
        "MISSING_ISSUE 2": ["1. 50\n2. 40", "1: 50\n2: 40", "1 50\n2 40"],
    }),
    *table("en", MUNICIPAL, {
        "30 25 20 15 10": [
            "transportation 10 welfare 15 cultural 20 sanit 25 edu 30",
            "תחבורה 10 רווחה 15 לתרבות 20 לתברואה 25 חינוך 30",
            "للمواصلات 10 للرعاية الاجتماعية 15 ثقافة 20 نظافة 25 تعليم 30",
            "مواصلات 10 الرعاية 15 الثقافه 20 النظافه 25 التعليم 30",
            "транспорту 10, соцзащите 15, культуре 20, на уборку города 25, образованию 30",
            "транспорт 10 соц 15 культура 20 уборка 25 образование 30",
        ],
        "UNKNOWN_ISSUE warfare": ["transport 10 warfare 15 culture 20 sanitation 25 education 30"],
    }),
]
# fmt: on


@pytest.mark.parametrize(
    "rows",
    [ENGLISH, HEBREW, ARABIC, RUSSIAN, OTHER_SIZES],
    ids=["English", "Hebrew", "Arabic", "Russian", "other sizes"],
)
def test_what_people_type(rows):
    assert misread(rows) == []


@pytest.mark.parametrize("language", ["en", "he", "ar", "ru", "ja"])
def test_words_of_every_shipped_language_work_for_everyone(language):
    texts = ["50 30 rest", "50 30 והשאר", "50 30 والباقي", "50 30 остальное"]
    assert {outcome(text, language=language) for text in texts} == {"50 30 20"}


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("50 30 20", 100),
        ("50.0% 30% twenty", 100),
        ("50 30 and the rest", 100),
        ("1/2 30% 20%", 100),
        ("half, a quarter, a quarter", 100),
        ("0.5 0.3 0.2", 100),
        ("1/2 1/4 1/4", 100),
        ("33 33 34", 100),
        ("equal", 100),
        ("50 300 20", 370),
        ("40% 30% 20%", 90),
        ("5 3 2", 10),
        ("0.5 0.3 0.3", Fraction("1.1")),
        ("half half half", 150),
    ],
)
def test_a_reading_keeps_the_total_of_what_was_typed(text, total):
    [reading] = read_budget(text, THREE, "en").readings
    assert sum(reading.amounts) == total


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    ("text", "numbered"),
    [
        ("1,20 2,45 3,35", (20, 45, 35)),
        ("1.20 2.45 3.30", (20, 50, 30)),
        ("1,20, 2,45, 3,30", (20, 50, 30)),
        ("1.10 2.70 3.15", (10, 75, 15)),
        ("1/20 2/45 3/35", (20, 45, 35)),
        ("1,20\n2,45\n3,30", (20, 50, 30)),
        ("3.30 1.20 2.45", (20, 50, 30)),
    ],
)
def test_numbering_or_decimals_is_asked_with_the_numbering_first(text, numbered, language):
    assert read_budget(text, THREE, language).readings[0].budget == numbered
