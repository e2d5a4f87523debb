import csv
import io
import json

from sqlalchemy import text

from tests.support.people import DETECTIVE, FIRE, FIRE_CHIEF, NIGHT, OTHER_CALLER, SUPERVISOR


async def found(gateway, by=SUPERVISOR, **query):
    return [each["id"] for each in (await gateway.get("/audit/sessions", by, **query))["sessions"]]


async def test_each_filter_finds_its_session_and_not_the_other(gateway):
    session = await gateway.study(await gateway.answered("Él está pegándome, ayúdenme por favor"))
    await gateway.text("我家着火了 ПОЖАР आग लगी ещё النَّجدة 916-555-0199")
    await gateway.do(session, "confirm_location", text="915 I St")
    session = await gateway.do(session, "open_incident", type_code="211P")
    await gateway.do(session, "set_language", language="es")
    await gateway.do(session, "end", seen=(await gateway.fresh(session))["seq"], reason="Officers are there")
    await gateway.wait(86_400)
    await gateway.do(await gateway.text("it has begun", sender=OTHER_CALLER), "accept", NIGHT)

    filters = [
        *(
            {"words": words}
            for words in (
                "ESTA pegan",
                "着火",
                "пожар",
                "लगी",
                "915",
                "еще",
                "النجدة",
                "9165550199",
                "officers",
            )
        ),
        *({"number": number} for number in ("(916) 555-0123", "+1 916 555 0123", "0123")),
        {"until": "2026-01-05"},
        {"dispatcher": "DAY"},
        {"type_code": "211p"},
        {"incident": "26-000001"},
        {"language": "es"},
        {"outcome": "call_for_service"},
        {"flag": "departed"},
        {"flag": "to_review"},
        {"rule": "532.25 B.4.a"},
    ]
    for query in filters:
        assert await found(gateway, DETECTIVE, **query) == [session["id"]], query
    for query in ({"words": "gun"}, {"words": "%"}, {"type_code": "211_"}, {"since": "2026-01-07"}):
        assert await found(gateway, **query) == [], query


async def test_pages_follow_on_and_the_export_has_every_session(gateway):
    ids = [(await gateway.text(f"=1+{n}", sender=f"+191655501{n}"))["id"] for n in range(30, 42)][::-1]

    first = await gateway.get("/audit/sessions", SUPERVISOR, limit=7)
    table = await (await gateway.request("GET", "/audit/export", DETECTIVE)).text()
    lines = await (await gateway.request("GET", "/audit/export?format=jsonl", DETECTIVE)).text()

    assert [each["id"] for each in first["sessions"]] + await found(gateway, cursor=first["next"]) == ids
    rows = [row for row in csv.DictReader(io.StringIO(table.removeprefix("\ufeff"))) if row["kind"] == "in"]
    assert [row["session"] for row in rows] == [json.loads(line)["id"] for line in lines.splitlines()] == ids
    assert (rows[0]["text"], rows[0]["caller"]) == ("'=1+41", "'+19165550141")


async def test_signing_off_takes_a_session_out_of_the_review_queue_and_dispatchers_see_no_comment(gateway):
    session = await gateway.finish(await gateway.documented())
    assert await found(gateway, flag="to_review") == [session["id"]]

    await gateway.do(session, "review", SUPERVISOR, comment="Ask about weapons", sign_off=True)

    assert (await found(gateway, flag="to_review"), await found(gateway, flag="signed_off")) == (
        [],
        [session["id"]],
    )
    assert "Ask about" not in str(await gateway.fresh(session))


async def test_another_agencys_supervisor_finds_only_what_was_offered_to_it(gateway):
    ours = await gateway.text("private", sender=OTHER_CALLER)
    passed = await gateway.do(await gateway.answered("my dad fell"), "transfer", agency="fire")
    await gateway.do(passed, "accept", FIRE)

    assert await found(gateway, FIRE_CHIEF) == [passed["id"]]
    assert "private" not in await (await gateway.request("GET", "/audit/export", FIRE_CHIEF)).text()
    assert (await gateway.request("GET", f"/sessions/{ours['id']}/transcript", FIRE_CHIEF)).status == 404
    assert {each["agency"] for each in (await gateway.get("/audit/accesses", FIRE_CHIEF))["accesses"]} == {
        "fire"
    }


async def test_a_damaged_session_keeps_no_other_out_of_the_search(gateway):
    sound, damaged = await gateway.text(), await gateway.text(sender=OTHER_CALLER)
    ruin = text("UPDATE events SET record = '{}' WHERE session_id = :id")
    await gateway.runtime.database.write(lambda uow: uow.sql.execute(ruin, {"id": damaged["id"]}))

    assert await found(gateway) == [sound["id"]]
    assert (await gateway.request("GET", f"/sessions/{damaged['id']}/transcript", SUPERVISOR)).status == 409


async def test_an_export_says_which_session_is_damaged_and_goes_on(gateway):
    await gateway.text("sound")
    damaged = await gateway.text(sender=OTHER_CALLER)
    await gateway.runtime.search_indexer.catch_up()
    ruin = text("DELETE FROM events WHERE session_id = :id AND seq = 1")
    await gateway.runtime.database.write(lambda uow: uow.sql.execute(ruin, {"id": damaged["id"]}))

    table = await (await gateway.request("GET", "/audit/export", DETECTIVE)).text()

    assert "NOT VERIFIED" in table.splitlines()[1]
    assert "sound" in table
    assert (await gateway.get("/audit/accesses", SUPERVISOR, subject=damaged["id"]))["accesses"][0][
        "name"
    ] == "detective"


async def test_every_view_search_and_export_is_logged(gateway):
    session = await gateway.text()
    await found(gateway, DETECTIVE, words="help")
    await gateway.request("GET", f"/sessions/{session['id']}/transcript?format=csv", DETECTIVE)

    everything = (await gateway.get("/audit/accesses", SUPERVISOR))["accesses"]

    log = [each for each in everything if each["action"] != "sign in"]
    assert [(each["name"], each["action"], each["subject"], each["detail"]) for each in log[1:4]] == [
        ("detective", "transcript", session["id"], "format=csv"),
        ("detective", "search", None, "words=help"),
        ("day", "view", session["id"], ""),
    ]
