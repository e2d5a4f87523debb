"""Each kind's settings."""

import pytest
from pydantic import TypeAdapter, ValidationError

from gateway.carriers.registry import CARRIER_KINDS, CarrierSettings, carrier_warnings
from gateway.util.model import explain
from tests.support.carriers import BANDWIDTH, PROVIDERS, TELNYX, TWILIO
from tests.support.people import LINE

read = TypeAdapter(CarrierSettings).validate_python


def test_every_webhook_kind_is_under_the_conformance_suite():
    assert {provider.settings["kind"] for provider in PROVIDERS} == set(CARRIER_KINDS) - {"sip"}


@pytest.mark.parametrize(
    ("via", "change", "said"),
    [
        (BANDWIDTH, {"password": " "}, "password: must not be empty"),
        (BANDWIDTH, {"api_secret": None}, "api_token and api_secret must be set together"),
        (BANDWIDTH, {"client_id": "a", "client_secret": "b"}, "not both"),
        (TELNYX, {"public_key": "c2hvcnQ="}, "public_key: must be the account's public key"),
        (TELNYX, {"api_key": "KEY…"}, "api_key: must contain only printable ASCII"),
        (TWILIO, {"numbers": [""]}, "numbers.0"),
        (TWILIO, {"api_key_sid": "SK1"}, "api_key_sid and api_key_secret must be set together"),
        (TWILIO, {"messaging_service_sid": "AC1"}, "messaging_service_sid"),
    ],
)
def test_a_bad_setting_is_named(via, change, said):
    with pytest.raises(ValidationError) as refused:
        read(via.settings | change)

    assert said in explain(refused.value, tags=CARRIER_KINDS)


def test_more_numbers_may_be_a_list_or_one_string_and_count_once():
    for numbers in (["916-555-0101", LINE], f"916-555-0101, {LINE}"):
        assert read(TWILIO.settings | {"numbers": numbers}).lines == (LINE, "+19165550101")


def test_a_bandwidth_carrier_that_cannot_reply_or_uses_an_api_token_is_warned_of():
    keyless = BANDWIDTH.settings | {"api_token": None, "api_secret": None, "account_id": 9900000}
    oauth = keyless | {"client_id": "a", "client_secret": "b"}

    mute, old = carrier_warnings({"mute": read(keyless), "old": read(BANDWIDTH.settings), "new": read(oauth)})
    assert mute.startswith("carriers.mute receives texts but cannot reply")
    assert old.startswith("carriers.old sends with api_token, which Bandwidth was due to withdraw")
