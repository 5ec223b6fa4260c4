import pytest

from bot.handlers.researcher.base.arguments import with_free_text, with_settings, words


@pytest.mark.parametrize(
    ("read", "text", "expected"),
    [
        (words, "kl1, Dept1.", "kl1|Dept1"),
        (words, "114,115;g3*", "114|115|g3*"),
        (words, 'YQ== a.b@c.example "x, y." “z”.', "YQ==|a.b@c.example|x, y.|z"),
        (words, "p1 among s1 consistency >= 0,9.", "p1|among|s1|consistency|>=|0,9"),
        (with_free_text, "p1, U7, too fast, and “rude”.", "p1|U7, too fast, and “rude”."),
        (with_free_text, "p1.", "p1"),
        (with_free_text, "", ""),
        (with_settings, "p1 Quota = 100, num-pairs =3.", "p1|quota=100|num_pairs=3"),
        (with_settings, "models=kl, l2 , l1 issues= 4", "models=kl,l2,l1|issues=4"),
        (with_settings, "completed.code= quota=3", "completed.code=|quota=3"),
        (with_settings, "consent='It's a=b, c.' quota=3", "consent=It's a=b, c.|quota=3"),
        (with_settings, "story.title=«Наш бюджет»,\nquota=3", "story.title=Наш бюджет|quota=3"),
        (
            with_settings,
            "blocked.url=https://a.b/?c=1,2&d= x=1",
            "blocked.url=https://a.b/?c=1,2&d=|x=1",
        ),
        (with_settings, "blocked.url=https://a.b/c.", "blocked.url=https://a.b/c."),
    ],
)
def test_arguments_are_read_as_they_were_meant(read, text, expected):
    assert "|".join(read(text)) == expected
