"""The location, ids and subscriber that come with a call."""

import httpx
import pytest

from gateway.carriers.location_service import LookupFailed
from tests.support.carriers import SECRET
from tests.support.gateway import error_of
from tests.support.tcc import CALL_ID, INCIDENT_ID, multipart, pidf

LIS = "https://lis.tcc.example/r8Xw"
SUBSCRIBER = """<sub:EmergencyCallData.SubscriberInfo privacyRequested="false"
  xmlns:sub="urn:ietf:params:xml:ns:EmergencyCallData:SubscriberInfo">
<sub:SubscriberData><vcard xmlns="urn:ietf:params:xml:ns:vcard-4.0">
  <fn><text>Test &lt;b&gt;Subscriber</text></fn>
  <adr><parameters><type><text>home</text></type></parameters>
    <street>915 I St</street><ext/><locality>Sacramento</locality></adr>
</vcard></sub:SubscriberData></sub:EmergencyCallData.SubscriberInfo>"""
PROVIDER = """<EmergencyCallData.ProviderInfo>
<DataProviderString>Test Wireless</DataProviderString></EmergencyCallData.ProviderInfo>"""


@pytest.fixture
def link():
    return {"location_hosts": ["lis.tcc.example"]}


def held(radius):
    return httpx.Response(200, text=f"<locationResponse>{pidf(radius=radius)}</locationResponse>")


def radius_of(session):
    return (session["location"]["lookup"]["location"] or {}).get("radius_m")


async def test_a_location_reference_is_fetched_and_can_be_rebid(desk, tcc, outside):
    server = outside.post(LIS).mock(side_effect=[held(300), held(20), httpx.Response(200, text="<error/>")])
    session = await desk.answer(
        await tcc.call(headers=[f"Geolocation: <cid:a@b>,<sip:p@tcc.example>,<{LIS}>"])
    )
    await desk.session_where(lambda each: radius_of(each) == 300)
    await desk.do(session, "rebid")
    await desk.session_where(lambda each: radius_of(each) == 20)
    await desk.do(session, "rebid")

    session = await desk.session_where(lambda each: each["location"]["lookup"]["trouble"])
    request = server.calls[0].request
    assert (radius_of(session), session["link"]["can_rebid"], LIS in str(session)) == (20, True, False)
    assert request.headers["content-type"] == "application/held+xml"
    assert b'responseTime="emergencyDispatch"' in request.content


@pytest.mark.parametrize(
    "uri",
    [
        "https://other.example/a",
        "https://lis.tcc.example@other.example/",
        "https://lis.tcc.example.other.example/",
        "ftp://lis.tcc.example/",
    ],
)
async def test_no_other_host_is_asked(desk, tcc, outside, uri):
    anything = outside.route().respond(200)
    headers = [f"Geolocation: <{uri}>", f"Call-Info: <{uri}>;purpose=EmergencyCallData.SubscriberInfo"]
    session = await desk.answer(await tcc.call(headers=headers))
    await desk.deliver()

    assert (anything.called, "location_hosts" in session["link"]["details"][0]["value"]) == (False, True)
    assert await error_of(await desk.attempt(session, "rebid")) == (422, "no_location_service")


@pytest.mark.parametrize(
    ("target", "wait", "is_followed"),
    [
        ("/moved", "0", True),
        ("/moved", "3600", False),
        ("https://other.example/moved", "0", False),
        ("http://lis.tcc.example/moved", "0", False),
        (LIS, "0", False),
    ],
)
async def test_a_redirect_is_followed_only_to_a_listed_host_and_never_out_of_tls(
    desk, outside, target, wait, is_followed
):
    outside.post(LIS).respond(302, headers={"Location": target, "Retry-After": wait})
    moved = outside.post(path="/moved").mock(held(300))
    locating = desk.runtime.links.carriers["esinet"].locate(LIS)

    if is_followed:
        assert (await locating).location.radius_m == 300
        assert b"locationRequest" in moved.calls[0].request.content
    else:
        with pytest.raises(LookupFailed, match="redirect"):
            await locating
        assert not moved.called


@pytest.mark.parametrize("by_reference", [False, True])
async def test_data_that_a_location_holds_or_refers_to_is_shown(desk, tcc, outside, by_reference):
    references = "".join(
        f'<EmergencyCallDataReference ref="https://{host}/provider"/>'
        for host in ("other.example", "lis.tcc.example")
    )
    subscriber = SUBSCRIBER.replace('"false"', '"1"')
    location = pidf().replace("</tuple>", f"<provided-by>{subscriber}{references}</provided-by></tuple>")
    outside.post(LIS).respond(200, text=location)
    provider = outside.get(path="/provider").respond(200, text=PROVIDER)
    call = await tcc.new_call()
    if by_reference:
        await call.invite(headers=[f"Geolocation: <{LIS}>"])
    else:
        await call.invite(multipart(("application/sdp", call.sdp()), ("application/pidf+xml", location)))
    await call.connect()
    await call.send("help")

    session = await desk.session_where(lambda each: len(each["link"]["details"]) == 4)
    assert {"Privacy", "Subscriber", "Provider"} < {each["label"] for each in session["link"]["details"]}
    assert {each.request.url.host for each in provider.calls} == {"lis.tcc.example"}


@pytest.mark.parametrize("method", ["INVITE", "MESSAGE"])
async def test_of_two_locations_the_one_that_geolocation_names_first_is_used(desk, tcc, method):
    call, headers = await tcc.new_call(), ["Geolocation: <cid:phone%40tcc>,<cid:proxy@tcc>"]
    content = multipart(
        ("application/sdp", call.sdp()) if method == "INVITE" else ("text/plain", "help"),
        ("application/pidf+xml\r\nContent-ID: <proxy@tcc>", pidf(radius=5000)),
        ("application/pidf+xml\r\nContent-ID: <phone@tcc>", pidf(radius=15)),
    )
    if method == "INVITE":
        await call.invite(content, headers)
        await call.connect()
        await call.send("help")
    else:
        await call.request(method, content, headers=headers)

    session = await desk.session_where(lambda each: each["location"]["carrier"])
    assert session["location"]["carrier"]["radius_m"] == 15


async def test_a_new_location_in_mid_call_replaces_the_first_and_a_bad_one_loses_no_text(desk, tcc):
    call = await tcc.new_call()
    await call.invite(multipart(("application/sdp", call.sdp()), ("application/pidf+xml", "<presence")))
    await call.connect()
    session = await desk.answer(call)
    assert "could not be read" in session["link"]["details"][0]["value"]

    await call.request("UPDATE", ("application/pidf+xml", pidf(radius=90)))
    await desk.session_where(lambda each: (each["location"]["carrier"] or {}).get("radius_m") == 90)
    await call.send(pidf(radius=15), kind="application/pidf+xml")
    session = await desk.session_where(lambda each: each["location"]["carrier"]["radius_m"] == 15)
    assert len(session["messages"]) == 1


async def test_the_subscriber_and_provider_are_shown_whether_sent_or_referred_to(desk, tcc, outside):
    outside.get("https://lis.tcc.example/provider").respond(200, text=PROVIDER)
    call = await tcc.new_call()
    content = multipart(
        ("application/EmergencyCallData.SubscriberInfo+xml", SUBSCRIBER), ("application/sdp", call.sdp())
    )
    await call.invite(
        content, ["Call-Info: <https://lis.tcc.example/provider>;purpose=EmergencyCallData.ProviderInfo"]
    )
    await call.connect()
    await call.send("help")

    session = await desk.session_where(lambda each: len(each["link"]["details"]) == 3)
    assert [each["value"] for each in session["link"]["details"]] == [
        "Test <b>Subscriber",
        "915 I St, Sacramento",
        "Test Wireless",
    ]


@pytest.mark.parametrize("settings", [{"cad": {"kind": "eido", "token": "t" * 32, "secret": SECRET}}])
async def test_the_i3_ids_go_into_the_first_incidents_eido_and_cad_can_answer_under_them(desk, tcc):
    session = await desk.answer(await tcc.call())
    await tcc.call(headers=["Call-Info: <urn:nena:uid:callid:later:tcc.example>;purpose=nena-CallId"])
    await desk.session_where(lambda each: "later" in each["link"]["call_id"])
    for code in ("211P", "945"):
        session = await desk.do(session, "open_incident", type_code=code)

    first, second = [await desk.get(f"/incidents/{each['id']}/eido") for each in session["incidents"]]
    assert (first["$id"], first["callComponent"][0]["$id"]) == (INCIDENT_ID, CALL_ID)
    assert session["incidents"][1]["id"] in second["$id"]
    assert (
        await desk.runtime.queries.incident_tracked_as(INCIDENT_ID.upper()) == session["incidents"][0]["id"]
    )
