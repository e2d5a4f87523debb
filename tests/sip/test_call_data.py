from datetime import UTC, datetime

import pytest

from gateway.carriers.sip import call_data
from tests.sip.wire import multipart, part, request

_CIRCLE = "<Circle><pos>38.58 -121.49</pos><radius>1200</radius></Circle>"
_COMMENT = "<EmergencyCallData.Comment><Comment>{}</Comment></EmergencyCallData.Comment>"
_UNREADABLE = ("Location", "The provider sent a location that could not be read")


def read(*documents, **changes):
    body = multipart(*(part(call_data.PIDF, each.encode()) for each in documents))
    invite = request(body=body, Content_Type="multipart/mixed;boundary=b1", **changes)
    call = call_data.read_call(invite, "dialog", datetime(2026, 1, 1, tzinfo=UTC))
    return call_data.with_parts(call, call_data.parts_of(invite))


def details(call):
    return [(each.label, each.value) for each in call.details]


@pytest.mark.parametrize(
    ("asserted", "caller"),
    [
        (None, "+19165550123"),
        ("<sip:gateway@tcc.example>", "+19165550123"),
        ('"Perez, Ana" <sip:ana@tcc.example>, <tel:+1-916-555-0144>', "+19165550144"),
        ("<sip:9165550144;npdi@tcc.example;user=phone>", "+19165550144"),
        ("<sip:%2B19165550144@tcc.example>", "+19165550144"),
        ("<sip:9115550144@tcc.example>", "9115550144"),
        ("<sip:%009115550144@tcc.example>", "+19165550123"),
    ],
)
def test_the_caller_is_the_first_phone_number(asserted, caller):
    assert call_data.caller_of(request(P_Asserted_Identity=asserted)) == caller


def test_callers_with_no_number_are_kept_apart():
    sender = "<sip:anonymous@anonymous.invalid>;tag=1"

    assert len({call_data.caller_of(request(From=sender, Call_ID=name)) for name in "aab"}) == 2


@pytest.mark.parametrize("prefix", ["emergency", "nena"])
def test_the_i3_ids(prefix):
    call = read(Call_Info=f"<urn:a:1>;purpose={prefix}-CallId, <urn:a:2>;purpose={prefix}-IncidentId")

    assert (call.call_id, call.incident_id) == ("urn:a:1", "urn:a:2")


def test_a_location_and_the_data_inside_it():
    call = read(f"<presence>{_CIRCLE}{_COMMENT.format('Caller is&#10; deaf')}</presence>")

    assert (call.location.radius_m, details(call)) == (1200, [("Comment", "Caller is deaf")])


@pytest.mark.parametrize(
    "document",
    [
        "<presence>",
        f'<!DOCTYPE a [<!ENTITY b "c">]><presence>{_CIRCLE}</presence>',
        f'<presence xmlns="{"u" * 100_000}">{_CIRCLE}{"<a/>" * 20_000}</presence>',
    ],
    ids=["cut short", "entities", "costly"],
)
def test_a_bad_location_is_noted_and_the_next_is_used(document):
    call = read(document, _CIRCLE)

    assert (call.location.radius_m, details(call)) == (1200, [_UNREADABLE])


def test_a_large_document_with_few_tags_is_read():
    assert read(f"<presence>{_CIRCLE}<photo>{'A' * 200_000}</photo></presence>").location


def test_details_are_limited_in_number_and_length():
    call = read(*(_COMMENT.format(f"{at} {'a' * 1000}") for at in range(40)))

    assert [len(value) for label, value in details(call) if label == "Comment"] == [300] * 23
