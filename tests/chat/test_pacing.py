from bot.messages import Show
from bot.screen import compose
from bot.storage import outbox, schema


async def test_a_stop_lets_a_paced_message_settle_so_that_it_comes_once(troubled):
    phone = troubled.phone()
    await phone.send("/help")
    slow = troubled.sandbox.faults.add("sendMessage", "delay", after=True, seconds=0.3)
    await troubled.stop()
    with schema.writing(troubled.database) as db:
        outbox.add(db, [Show(phone.user_id, compose("An invitation"))], paced=True)
    await troubled.start()
    await slow.struck.wait()
    await troubled.stop()
    assert phone.last.text == "An invitation"
    assert troubled.rows("SELECT * FROM outbox") == []
