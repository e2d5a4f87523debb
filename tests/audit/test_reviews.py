"""Rulings, sign-offs, samples and feedback, through the API."""

from dataclasses import replace

from gateway.audit.reviews import is_sampled
from tests.support.call import Call
from tests.support.gateway import error_of
from tests.support.people import DAY, DETECTIVE, NIGHT, SUPERVISOR


async def lapsed(gateway, **more):
    """A finished call whose address was never read back, and whose five Ws were not asked."""
    return await gateway.finish(await gateway.documented(**more))


async def transcript(gateway, session):
    return await gateway.get(f"/sessions/{session['id']}/transcript", SUPERVISOR)


async def found(gateway, **query):
    return (await gateway.get("/audit/sessions", SUPERVISOR, **query))["sessions"]


async def test_a_ruling_replaces_the_verdict_in_the_card_the_queue_and_the_reports(gateway):
    session = await lapsed(gateway)
    [hit] = await found(gateway, flag="to_review")
    assert "The address was confirmed with no read-back" in [each["title"] for each in hit["lapses"]]

    for key in ("not_read_back", "five_ws"):
        await gateway.do(
            session, "overrule", SUPERVISOR, finding=key, verdict="met", reason="An officer was there"
        )

    ruled = {each["key"]: each for each in (await transcript(gateway, session))["compliance"]}["five_ws"]
    assert (ruled["verdict"], ruled["ruling"]["was"], ruled["ruling"]["by"]) == (
        "met",
        "missed",
        "supervisor",
    )
    assert await found(gateway, flag="to_review") == []
    clauses = (await gateway.get("/audit/reports", SUPERVISOR))["reports"]["clauses"]
    assert ["532.25 C.2.a", 1, 0, 0] in clauses["rows"]
    assert all(clauses["labels"][rule] for rule, *_ in clauses["rows"])


async def test_a_ruling_needs_a_supervisor_a_reason_and_a_finding(gateway):
    session, ruling = await lapsed(gateway), {"finding": "five_ws", "verdict": "met", "reason": "Fine"}

    async def refusal(by=SUPERVISOR, **changes):
        return await error_of(await gateway.attempt(session, "overrule", by, **ruling | changes))

    assert await refusal(DAY) == (403, "supervisor_only")
    assert await refusal(reason=" ") == (422, "bad_field")
    assert await refusal(finding="nothing") == (422, "unknown_finding")


async def test_a_lapse_after_the_sign_off_reopens_the_review_and_a_comment_does_not(gateway):
    session = await lapsed(gateway)
    await gateway.do(session, "review", SUPERVISOR, sign_off=True)
    await gateway.do(session, "review", SUPERVISOR, comment="Spoke to them")
    assert await found(gateway, flag="to_review") == []

    await gateway.do(session, "overrule", SUPERVISOR, finding="close", verdict="missed", reason="Too soon")

    assert [each["reopened"] for each in await found(gateway, flag="to_review")] == [True]
    assert (await transcript(gateway, session))["signed_off_by"] is None
    await gateway.do(session, "review", SUPERVISOR, sign_off=True)
    assert await found(gateway, flag="to_review") == []


async def test_signing_off_ones_own_call_is_marked(gateway):
    session = await gateway.do(await gateway.documented(), "take_over", SUPERVISOR)
    await gateway.do(session, "end", SUPERVISOR, seen=session["seq"], reason="A drill")

    await gateway.do(session, "review", SUPERVISOR, sign_off=True)

    assert (await transcript(gateway, session))["sign_off"]["own_call"]
    assert [each["own_sign_off"] for each in await found(gateway, flag="signed_off")] == [True]


async def test_high_acuity_calls_are_offered_and_counted_until_they_are_signed_off(gateway):
    armed = await gateway.finish(
        await gateway.do(await gateway.answered("he has a gun"), "open_incident", type_code="211P")
    )
    await lapsed(gateway, sender="+19165550131")

    assert [each["id"] for each in await found(gateway, flag="high_acuity")] == [armed["id"]]
    assert (await gateway.get("/audit/queue", SUPERVISOR)).items() >= {
        "to_review": 2,
        "high_acuity": 1,
    }.items()
    await gateway.do(armed, "review", SUPERVISOR, sign_off=True)
    assert (await gateway.get("/audit/queue", SUPERVISOR)).items() >= {
        "to_review": 1,
        "high_acuity": 0,
    }.items()


async def test_feedback_reaches_only_its_dispatcher_who_acknowledges_it(gateway):
    session = await lapsed(gateway)
    await gateway.do(session, "review", SUPERVISOR, comment="For supervisors")
    await gateway.do(session, "review", SUPERVISOR, comment="Read it back", share_with=DAY.name)

    [shared] = (await gateway.get("/feedback"))["feedback"]
    assert (shared["comment"], shared["acknowledged_at"]) == ("Read it back", None)
    assert (await gateway.get("/feedback", NIGHT))["feedback"] == []
    assert "Read it back" not in str(await gateway.fresh(session, NIGHT))
    for by, status in ((NIGHT, 422), (DETECTIVE, 422), (DAY, 200)):
        assert (
            await gateway.attempt(session, "acknowledge_feedback", by, feedback=shared["seq"])
        ).status == status
    assert (await transcript(gateway, session))["feedback"][0]["acknowledged_at"]
    stranger = await gateway.attempt(session, "review", SUPERVISOR, comment="x", share_with=NIGHT.name)
    assert await error_of(stranger) == (422, "not_their_session")


def test_about_two_in_a_hundred_are_sampled():
    case = Call.ended().case()

    sampled = sum(is_sampled(replace(case, session=case.session.replace(id=f"s{n}"))) for n in range(5000))

    assert 70 < sampled < 130
