import pytest
from sqlalchemy import text

from gateway.audit.integrity import verify
from gateway.store.integrity.hash_chain import HashChain
from tests.support.gateway import SECRET_KEY
from tests.support.people import OTHER_CALLER

TAMPERING = {
    "event 2 was altered": [
        "UPDATE events SET record = replace(record, 'help', 'kelp') WHERE session_id = :id"
    ],
    "event 3 was removed": ["DELETE FROM events WHERE session_id = :id AND seq = 3"],
    "event 3 was altered or moved": [
        "UPDATE events SET seq = 100 + seq WHERE session_id = :id AND seq IN (3, 4)",
        "UPDATE events SET seq = 107 - seq WHERE session_id = :id AND seq > 100",
    ],
    "events after 4 were removed": ["DELETE FROM events WHERE session_id = :id AND seq > 4"],
    "the snapshot was altered": [
        "UPDATE sessions SET snapshot = replace(snapshot, '915', '916') WHERE id = :id"
    ],
    "its incidents were changed": ["DELETE FROM incidents WHERE session_id = :id"],
    "the snapshot disagrees": ["UPDATE sessions SET dispatcher = 'night' WHERE id = :id"],
}


async def problems(gateway, key=SECRET_KEY):
    return await gateway.runtime.database.read(lambda connection: dict(verify(connection, HashChain(key))))


@pytest.mark.parametrize("finding", TAMPERING)
async def test_tampering_is_found_in_that_session_alone(gateway, finding):
    session = await gateway.finish(await gateway.documented())
    other = await gateway.text(sender=OTHER_CALLER)
    assert await problems(gateway) == {session["id"]: None, other["id"]: None}

    for statement in TAMPERING[finding]:
        await gateway.runtime.database.write(
            lambda uow, statement=statement: uow.sql.execute(text(statement), {"id": session["id"]})
        )

    found = await problems(gateway)
    assert (found[session["id"]].startswith(finding), found[other["id"]]) == (True, None)


async def test_the_chain_means_nothing_without_its_key(gateway):
    session = await gateway.text()

    assert "secret_key has changed" in (await problems(gateway, "another key"))[session["id"]]


_ITS_ENTRY = """entry LIKE '%"session":"' || :id || '%'"""
_WHOLE_SESSION = [
    *(f"DELETE FROM {table} WHERE session_id = :id" for table in ("events", "session_agencies", "incidents")),
    "DELETE FROM sessions WHERE id = :id",
]


@pytest.mark.parametrize("which", [0, 1])
@pytest.mark.parametrize(
    "covering_up",
    [
        [],
        [f"DELETE FROM register WHERE {_ITS_ENTRY}"],
        [f"UPDATE register SET entry = replace(entry, 'ended', 'purged') WHERE {_ITS_ENTRY}"],
    ],
    ids=["left in the register", "cut from the register", "passed off as purged"],
)
async def test_a_whole_ended_session_that_was_removed_is_named(gateway, which, covering_up):
    ended = [await gateway.finish(await gateway.documented()) for _ in range(2)]
    gone = {"id": ended[which]["id"]}

    await gateway.runtime.database.write(
        lambda uow: [uow.sql.execute(text(each), gone) for each in _WHOLE_SESSION + covering_up]
    )

    assert [session for session, problem in (await problems(gateway)).items() if problem] == [gone["id"]]


@pytest.mark.parametrize("database", ["sqlite:///text911.db"])
@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE sessions SET opened_at = 'junk'",
        "UPDATE events SET record = CAST(record AS BLOB)",
        "UPDATE events SET record = CAST(x'ff' AS TEXT)",
    ],
)
async def test_a_value_of_the_wrong_kind_is_a_finding_and_no_crash(gateway, statement):
    session = await gateway.text()

    await gateway.runtime.database.write(lambda uow: uow.sql.execute(text(statement)))

    assert "another kind" in (await problems(gateway))[session["id"]]
