"""Redacted copies, the printed transcript, and the access log."""

import pytest
from sqlalchemy import select

from gateway.audit.redaction.masking import Redaction
from gateway.audit.timeline import timeline
from gateway.store import tables as t
from gateway.store.integrity import access_chain
from tests.support.call import Call
from tests.support.people import DAY, DETECTIVE, OTHER_CALLER, SUPERVISOR


def released(call, *also):
    return [
        each.text
        for each in Redaction(timeline(call.case()), call.case(), also).entries()
        if each.kind == "in"
    ]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("dob 3/4/89", "dob [redacted]"),
        ("her insta is @kay.lee_9", "her insta is [redacted]"),
        ("plate GOKINGS on a red truck", "plate [redacted] on a red truck"),
        ("the plate is 8 XYZ 42", "the plate is [redacted] [redacted] [redacted]"),
        ("estoy en el departamento 12", "estoy en el departamento [redacted]"),
        ("gate code 12#", "gate code [redacted]"),
        ("about 180 lbs with a .357, left at 9:15 in a 2016 honda", None),
    ],
)
def test_what_is_masked_without_asking(text, shown):
    assert released(Call(text).study()) == [shown or text]


def test_masking_a_full_name_masks_its_parts_but_no_everyday_word():
    call = Call("Will Ortega hit Dana Lee").text("danas ok. ortega says he will be back")

    assert released(call, "will ortega", "Dana Lee") == [
        "[redacted] hit [redacted]",
        "[redacted]s ok. [redacted] says he will be back",
    ]


async def test_masks_are_saved_with_the_session_can_be_undone_and_never_reach_the_access_log(gateway):
    session = await gateway.text("my neighbor dmitri has locker 4471")
    path = f"/sessions/{session['id']}"

    async def copy(**query):
        redacted = await gateway.get(f"{path}/transcript", SUPERVISOR, redact="true", **query)
        return redacted["timeline"][0]["text"]

    assert (await gateway.get(f"{path}/redaction", SUPERVISOR))["offered"] == ["dmitri"]
    await gateway.do(session, "redact", DETECTIVE, mask=["Dmitri"], unmask=["4471"])
    assert await copy() == "my neighbor [redacted] has locker 4471"
    await gateway.do(session, "redact", SUPERVISOR, undo=["dmitri", "4471"])
    assert await copy(mask="neighbor") == "my [redacted] dmitri has locker [redacted]"

    assert (await gateway.attempt(session, "redact", DAY, mask=["x"])).status == 403
    assert "neighbor" not in str(await gateway.get("/audit/accesses", SUPERVISOR))


async def test_every_export_has_the_incident_notes_and_the_page_says_who_made_it(gateway):
    session = await gateway.answered("<b>help</b>")
    await gateway.do(session, "open_incident", type_code="211P", notes="Suspect fled north")

    async def export(**query):
        path = f"/sessions/{session['id']}/transcript"
        return await (await gateway.request("GET", path, SUPERVISOR, params=query)).text()

    for kind in ("json", "csv", "html"):
        assert "Suspect fled north" in await export(format=kind)
    page = await export(format="html")
    for words in (
        "Sacramento Police Department",
        "26-000001",
        "America/Los_Angeles",
        "by supervisor",
        "&lt;b&gt;",
    ):
        assert words in page
    assert "session_opened" not in page
    assert ["Compliance card" in each for each in (page, await export(format="html", card="true"))] == [
        False,
        True,
    ]


async def test_the_access_log_is_filtered_and_exported(gateway):
    session = await gateway.text()
    await gateway.get("/audit/sessions", DETECTIVE, words="=cmd")

    async def actions(**query):
        return [
            each["action"] for each in (await gateway.get("/audit/accesses", SUPERVISOR, **query))["accesses"]
        ]

    assert await actions(name="Day", subject=session["id"]) == ["view"]
    assert await actions(action="search", since="2026-01-05", until="2026-01-05") == ["search"]
    (incident,) = (await gateway.documented(sender=OTHER_CALLER))["incidents"]
    assert await actions(subject=incident["number"]) == ["view"]
    assert await actions(until="2026-01-04") == []
    exported = await gateway.request(
        "GET", "/audit/accesses.csv", SUPERVISOR, params={"name": DETECTIVE.name, "action": "search"}
    )
    header, row = (await exported.text()).splitlines()
    assert header.endswith("detail,digest")
    assert "search,,words==cmd," in row


_LOG = t.access_log


@pytest.mark.parametrize(
    "damage",
    [
        _LOG.update().where(_LOG.c.id == 1).values(name="nobody"),
        _LOG.update().where(_LOG.c.id == 2).values(subject="another"),
        _LOG.delete().where(_LOG.c.id == 2),
        _LOG.delete().where(
            _LOG.c.id == select(_LOG.c.id).order_by(_LOG.c.id.desc()).limit(1).scalar_subquery()
        ),
        _LOG.update().values(digest=None),
        _LOG.delete(),
    ],
    ids=["an entry from 0.1.0", "altered", "removed", "the last removed", "unchained", "emptied"],
)
async def test_a_change_to_the_access_log_is_detected(gateway, damage):
    database = gateway.runtime.database
    older = {"at": gateway.runtime.clock(), "name": "day", "agency": "police", "action": "view", "detail": ""}
    await database.write(lambda uow: uow.sql.execute(_LOG.insert(), older))
    await gateway.text()
    head, problem = await database.read_snapshot(access_chain.verify, database.chain)
    assert (head.entries, problem) == (4, None)

    await database.write(lambda uow: uow.sql.execute(damage))

    assert (await database.read_snapshot(access_chain.verify, database.chain))[1]
