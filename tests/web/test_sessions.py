import csv
import io

from tests.support.gateway import error_of
from tests.support.people import CALLER, OTHER_CALLER, SUPERVISOR


async def test_a_session_has_the_public_interfaces_fields(gateway):
    session = await gateway.documented()

    def has(actual, **expected):
        assert {name: actual[name] for name in expected} == expected

    has(
        session,
        state="questioning",
        caller=CALLER,
        dispatcher="day",
        agency="police",
        previous_session=None,
        silent=False,
    )
    has(session["location"], text="915 I St", confirmed=True)
    has(session["messages"][0], direction="in", text="help", status="received", attachments=0)
    has(session["incidents"][0], number="26-000001", type_code="211P", priority=2, how_received="X")
    has(session["prompts"][-1], name="close", rule="532.25 B.4.a")
    assert session["messages"][0]["at"].endswith("Z")


async def test_a_text_after_the_end_opens_a_new_session_linked_to_the_last(gateway):
    first = await gateway.finish(await gateway.documented())
    second = await gateway.text("he is back")

    assert (second["state"], second["previous_session"]) == ("waiting", first["id"])


async def test_sessions_are_listed_newest_first_filtered_and_paged(gateway):
    ended = await gateway.finish(await gateway.documented())
    again, other = await gateway.text(), await gateway.text(sender=OTHER_CALLER)

    async def listed(**query):
        return [session["id"] for session in await gateway.sessions(**query)]

    assert await listed(caller="(916) 555-0123") == [again["id"], ended["id"]]
    assert await listed(open="true") == [other["id"], again["id"]]
    cursor = (await gateway.get("/sessions", limit=2))["next"]
    last_page = await gateway.get("/sessions", limit=2, cursor=cursor)
    assert ([each["id"] for each in last_page["sessions"]], last_page["next"]) == ([ended["id"]], None)


async def test_a_refusal_names_its_rule_and_may_be_repeated_with_a_reason_under_the_same_id(gateway):
    session = await gateway.documented()
    response = await gateway.attempt(session, "end", id="end", seen=session["seq"])

    error = (await response.json())["error"]
    assert (response.status, error["rule"], error["overridable"]) == (409, "532.25 B.4.a", True)
    assert (await gateway.do(session, "end", id="end", seen=session["seq"], reason="Police are there"))[
        "state"
    ] == "ended"


async def test_bad_input_names_its_cause_and_changes_nothing(gateway):
    session = await gateway.answered()
    causes = {
        "unknown key txet": {"type": "send", "txet": "Hello"},
        "seen is missing": {"type": "end"},
        "1600": {"type": "send", "text": "x" * 1601},
        "lat": {"type": "confirm_location", "text": "Here", "lat": 91, "lon": 0},
        "'explode'": {"type": "explode"},
    }
    path = f"/sessions/{session['id']}/commands"
    for cause, body in causes.items():
        response = await gateway.request("POST", path, json={"id": "1"} | body)
        assert (response.status, cause in await response.text()) == (422, True), cause

    assert await error_of(await gateway.request("POST", path, data=b"{")) == (400, "bad_json")
    assert await error_of(await gateway.request("GET", "/sessions?limit=0")) == (422, "bad_field")
    assert await error_of(await gateway.request("GET", "/sessions/%00")) == (404, "no_session")
    assert (await gateway.latest())["seq"] == session["seq"]


async def test_a_transcript_keeps_a_callers_text_as_text(gateway):
    await gateway.text('=HYPERLINK("http://other.example")')
    session = await gateway.text("<script>救命</script>")

    async def transcript(kind):
        return await (
            await gateway.request("GET", f"/sessions/{session['id']}/transcript?format={kind}", SUPERVISOR)
        ).text()

    rows = list(csv.DictReader(io.StringIO((await transcript("csv")).removeprefix("\ufeff"))))
    assert [row["text"] for row in rows if row["kind"] == "in"] == [
        '\'=HYPERLINK("http://other.example")',
        "<script>救命</script>",
    ]
    assert rows[0]["time"] == "2026-01-05 14:03:10-08:00"
    assert "&lt;script&gt;救命" in await transcript("html")
    assert '"session_opened"' in await transcript("json")
