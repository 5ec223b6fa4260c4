"""What may still be reworded in a vote whose result is final."""

from tests.support.answers import fill


async def test_a_final_result_cannot_be_given_to_another_item(lab):
    story = "story.title=Club story.issues=Cuorts,Travel,Party"
    fill(lab.database, f"v1 municipal ideal_only purpose=decision {story}", [lambda asked: []])
    phone = lab.researcher
    asked_before = await phone.send("/set v1 story.issues.1=Beer")
    await phone.send("/close v1 final")
    assert "is final" in (await phone.tap("Change v1", asked_before)).text
    assert "is final" in (await phone.send("/set v1 story.issues.1=Beer")).text
    await phone.send("/set v1 story.issues.1=Courts")
    assert "Cuorts → Courts" in (await phone.tap("Change v1")).text
