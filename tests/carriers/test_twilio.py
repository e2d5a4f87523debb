"""What is particular to Twilio."""

from urllib.parse import parse_qsl, urlencode

import httpx
import pytest
from multidict import MultiDict

from gateway.carriers.protocol import MaybeSent, NotSent, Route, SupportsCalls, Undeliverable, Webhook
from gateway.carriers.twilio import TwilioSettings
from tests.support.carriers import PUBLIC_URL, TWILIO, basic
from tests.support.gateway import texts
from tests.support.parameters import on_sqlite
from tests.support.people import CALLER, LINE

pytestmark = on_sqlite

PATH = "/carriers/twilio/messages"
CALLS = TWILIO.send_url.replace("Messages", "Calls")
ROUTE = Route("session", LINE, CALLER)


async def test_the_answer_is_empty_twiml_since_plain_text_would_be_texted_to_the_caller(gateway):
    response = await gateway.webhook(TWILIO, TWILIO.text("help"))

    assert response.content_type == "text/xml"
    assert (await response.text()).endswith("<Response/>")


async def test_repeated_and_unknown_parameters_are_signed_and_accepted(gateway):
    fields = MultiDict([*TWILIO.text("help").items(), ("New", "b"), ("New", "a"), ("FromCity", "RENO")])
    _, headers = TWILIO.sign(PATH, fields)

    assert (await gateway.post_raw(PATH, urlencode(list(fields.items())), headers)).status == 200
    session = await gateway.latest()
    assert (texts(session), session["location"]["text"]) == (["help"], None)


async def test_a_send_expires_in_minutes_and_names_our_id_in_its_callback(gateway):
    session = await gateway.do(await gateway.answered(via=TWILIO), "send", text="Where?")
    await gateway.deliver()

    form = dict(parse_qsl(gateway.sends[TWILIO].calls.last.request.content.decode()))
    assert (form["ValidityPeriod"], form.get("MessagingServiceSid")) == ("600", None)
    assert (
        form["StatusCallback"]
        == f"{PUBLIC_URL}/carriers/twilio/status?message={session['messages'][-1]['id']}"
    )


async def test_a_status_that_has_only_twilios_id_finds_the_message_and_says_why_in_words(gateway):
    gateway.sends[TWILIO].side_effect = [httpx.Response(201, json={"sid": "SM42"})]
    await gateway.do(await gateway.answered(via=TWILIO), "send", text="Where?")
    await gateway.deliver()

    status = {"MessageSid": "SM42", "MessageStatus": "undelivered", "ErrorCode": "30003"}
    await gateway.webhook(TWILIO, status, "/carriers/twilio/status")

    message = (await gateway.latest())["messages"][-1]
    assert (message["status"], message["detail"]) == (
        "failed",
        "The phone is off or unreachable (error 30003)",
    )


@pytest.mark.parametrize(
    "answer", [httpx.Response(500), httpx.Response(201, text="<html>")], ids=["500", "html"]
)
async def test_an_answer_that_settles_nothing_leaves_the_message_unknown(gateway, answer):
    gateway.sends[TWILIO].side_effect = [answer]
    await gateway.do(await gateway.answered(via=TWILIO), "send", text="Where?")
    await gateway.deliver()

    assert (await gateway.latest())["messages"][-1]["status"] == "unknown"


async def test_a_keyword_is_an_emergency_text_with_a_warning(gateway):
    await gateway.answered(via=TWILIO)
    session = await gateway.text(" stop", via=TWILIO)

    assert session["state"] == "locating"
    [notice] = session["messages"][-1]["notices"]
    assert all(words in notice for words in ("opt-out", "phone buzz", "until the caller texts START"))


async def test_a_services_own_keyword_and_start_are_warned_of_but_a_plain_yes_is_not(gateway):
    await gateway.text("alto", via=TWILIO, OptOutType="STOP")
    await gateway.text("Start", via=TWILIO)
    alto, start, yes = (await gateway.text("yes", via=TWILIO))["messages"]

    assert "opt-out" in alto["notices"][0]
    assert "automatic reply" in start["notices"][0]
    assert yes["notices"] == []


async def test_an_api_key_and_a_service_are_used_to_send_from_the_line_that_was_texted(gateway):
    keys = {"api_key_sid": "SK1", "api_key_secret": "key", "messaging_service_sid": "MG1"}
    body, headers = TWILIO.sign(PATH, TWILIO.text("help"))
    twilio = TwilioSettings(**TWILIO.settings | keys).connect(PUBLIC_URL, gateway.runtime.http)
    await twilio.send(ROUTE, "id", "Where?")

    request = gateway.sends[TWILIO].calls.last.request
    form = dict(parse_qsl(request.content.decode()))
    assert request.headers["Authorization"] == basic("SK1", "key")
    assert (form["MessagingServiceSid"], form["From"]) == ("MG1", LINE)
    assert twilio.read_texts(Webhook(PUBLIC_URL + PATH, headers, body))[0].text == "help"


async def test_an_accounts_limits_are_explained(gateway):
    for code, words in (
        (30036, "expired in Twilio's queue"),
        (21408, "that country or region"),
        (21608, "only verified numbers"),
        (572006, "is a trial"),
    ):
        gateway.sends[TWILIO].side_effect = [httpx.Response(400, json={"code": code})]
        with pytest.raises(Undeliverable, match=f"{words}.*error {code}"):
            await gateway.runtime.carriers["twilio"].send(ROUTE, "id", "Where?")


async def test_a_call_rings_the_dispatcher_and_then_the_caller_from_the_line_that_was_texted(
    gateway, outside
):
    calls, carriers = outside.post(CALLS).respond(201, json={"sid": "CA1"}), gateway.runtime.carriers
    await carriers["twilio"].place_call(Route("session", "+19165550101", CALLER), "(916) 555-0150")

    form = dict(parse_qsl(calls.calls.last.request.content.decode()))
    assert (form["From"], form["To"]) == ("+19165550101", "+19165550150")
    assert f'<Response><Dial callerId="+19165550101"><Number>{CALLER}</Number></Dial>' in form["Twiml"]
    assert [name for name, each in carriers.items() if isinstance(each, SupportsCalls)] == ["twilio"]


async def test_a_call_that_fails_says_why_and_whether_it_may_be_ringing(gateway, outside):
    for answer, trouble, words in (
        (httpx.ConnectError("down"), NotSent, "cannot be reached"),
        (httpx.ReadTimeout("slow"), MaybeSent, "did not answer"),
        (httpx.Response(400, json={"code": 21215}), Undeliverable, "may not call your"),
    ):
        outside.post(CALLS).side_effect = [answer]
        with pytest.raises(trouble, match=words):
            await gateway.runtime.carriers["twilio"].place_call(ROUTE, "+19165550150")


async def test_no_call_is_placed_to_911_or_to_what_is_not_a_phone(gateway, outside):
    twilio = gateway.runtime.carriers["twilio"]
    for number in ("911", "+1911", "911-555-0123", "55501", "<Hangup/>"):
        with pytest.raises(Undeliverable, match="dispatcher's number"):
            await twilio.place_call(ROUTE, number)
        with pytest.raises(Undeliverable, match="caller's number"):
            await twilio.place_call(Route("session", LINE, number), "+19165550150")

    assert not outside.calls


async def test_a_callback_is_placed_once_even_for_a_text_that_came_by_another_carrier(gateway, outside):
    calls = outside.post(CALLS).mock(side_effect=httpx.ConnectError("down"))
    await gateway.do(await gateway.answered(to="911"), "call_back", phone="916-555-0150")
    await gateway.deliver()
    await gateway.wait(10)

    assert [dict(parse_qsl(each.request.content.decode()))["From"] for each in calls.calls] == [LINE]
    assert "cannot be reached" in (await gateway.latest())["prompts"][0]["warning"]
