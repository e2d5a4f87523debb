from datetime import UTC, datetime

import pytest

from gateway.audit.redaction.masking import Redaction
from gateway.audit.timeline import timeline
from gateway.location.place import CarrierLocation
from tests.support.call import Call
from tests.support.people import FIRE_CHIEF, SUPERVISOR
from tests.support.sample_map import map_index


def test_the_hour_that_comes_twice_is_told_apart_by_its_offset():
    call = Call(now=datetime(2026, 11, 1, 8, 30, tzinfo=UTC)).wait(3600).text("still here")

    times = [each.time for each in timeline(call.case()) if each.kind == "in"]

    assert times == ["2026-11-01 01:30:00-07:00", "2026-11-01 01:30:00-08:00"]


def test_it_holds_prompts_deliveries_translations_and_departures_in_order():
    call = (
        Call("ayuda por favor").study().do("accept").do("send", preset="ask_what").delivery("failed", "Off")
    )
    entries = timeline(call.do("send", text="r u ok", reason="Speed").case())

    assert [each.seq for each in entries] == sorted(each.seq for each in entries)
    assert {"prompt", "delivery_reported", "departed", "language_set"} <= {each.kind for each in entries}
    asked = next(each for each in entries if each.kind == "out")
    assert (asked.by, asked.english, asked.status) == (
        "day",
        "What is happening? (model translation)",
        "failed, Off",
    )


def test_one_agencys_review_is_not_shown_to_the_other():
    call = (
        Call.located()
        .do("transfer", agency="fire")
        .do("review", SUPERVISOR, comment="Slow")
        .do("review", FIRE_CHIEF, comment="Fine")
    )

    assert [each.text for each in timeline(call.case("fire")) if each.kind == "reviewed"] == ["Comment: Fine"]


def test_a_redacted_copy_hides_what_identifies_the_caller_and_what_the_supervisor_adds():
    call = Call("my son Theo is at McKinley Park apt 4b", location=CarrierLocation(lat=38.58123, lon=-121.49))
    call.study(map_index()).do("accept").follow("greet").do("note", text="She called before")
    call.text("call (916) 555-0199 or a@b.example, plate 7ABC123, gate 4455. THEO is 9").do(
        "open_incident", type_code="972"
    )

    entries = Redaction(timeline(call.case()), call.case(), ["theo"]).entries()

    assert [
        each.text for each in entries if each.kind in ("in", "out", "location_set", "incident_opened")
    ] == [
        "my son [redacted] is at [redacted] apt [redacted]",
        "Location noted: [redacted]",
        "Sacramento Police Department 911. "
        "Is the emergency at [redacted], Sacramento? If not, text us where it is.",
        "call [redacted] or [redacted], plate [redacted], gate [redacted]. [redacted] is 9",
        "Opened the 972 incident",
    ]
    assert not any(secret in str(entries) for secret in ("called before", "38.58", "555"))


@pytest.mark.parametrize(
    "text",
    [
        "我的电话是9165550123",
        "tel.9165550123",
        "mynumberis916 555 0123",
        "9 1 6 5 5 5 0 1 2 3",
        "No.4521",
        "Jose\u0301",
    ],
)
def test_nothing_slips_through_by_its_spelling(text):
    case = Call(text).case()

    (entry,) = Redaction(timeline(case), case, ["José"]).entries()

    assert entry.text.endswith("[redacted]")
    assert not any(map(str.isdigit, entry.text))
