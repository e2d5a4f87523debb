"""Which webhooks are the same text."""

from sqlalchemy import update

from gateway.store import tables as t
from gateway.store.unit_of_work import receipt_key
from tests.support.gateway import texts
from tests.support.people import OTHER_CALLER


def part(index):
    return {"carrier_id": "7", "part": {"ref": "a", "index": index, "count": 2}}


async def test_an_id_reused_by_another_caller_or_part_is_a_new_text(gateway):
    for _ in range(2):
        await gateway.text("he has a \ud83d", **part(1))
        session = await gateway.text("\udd2a hurry", **part(2))
        other = await gateway.text("fire", sender=OTHER_CALLER, carrier_id="7")

    assert (texts(session), texts(other)) == (["he has a 🔪", " hurry"], ["fire"])


async def test_a_text_that_release_0_1_0_stored_is_still_recognized(gateway):
    await gateway.text("one", **part(1))
    as_released = update(t.receipts).values(key=receipt_key("text", "tcc", "7"))
    await gateway.runtime.database.write(lambda uow: uow.sql.execute(as_released))

    await gateway.text("one", **part(1))
    assert texts(await gateway.text("two", **part(2))) == ["one", "two"]
    assert texts(await gateway.text("fire", sender=OTHER_CALLER, carrier_id="7")) == ["fire"]
