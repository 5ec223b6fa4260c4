"""Which ways of opening a model comparison give fair pairs, and who is warned of the others."""

from tests.handlers.researcher.test_wizard import choose, research, stored


async def test_the_guided_set_up_asks_fair_pairs(lab):
    phone = lab.researcher
    await research(phone)
    await phone.tap("city")
    await phone.tap("3 issues")
    await choose(phone, "Model comparison", "utility model")
    assert ": fair" in (await phone.tap("kl, l1")).text
    await phone.tap("Keep them")
    await phone.tap("100")
    assert "favour" not in (await phone.tap("poll1")).text
    await phone.tap("Open the poll")
    assert stored(lab, "poll1").strategy.normalization == "fair"


async def test_one_line_keeps_the_default_and_is_told_that_it_leans(lab):
    await lab.researcher.send("/newpoll kl1 government model_comparison models=kl,l1")
    await lab.researcher.expect("These pairs favour L1")
    assert stored(lab, "kl1").strategy.normalization == "ordinal"
