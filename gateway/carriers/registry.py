"""Every kind of carrier that the settings can name."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field

from gateway.carriers.bandwidth import BandwidthSettings
from gateway.carriers.sip.carrier import SipSettings
from gateway.carriers.telnyx import TelnyxSettings
from gateway.carriers.twilio import TwilioSettings
from gateway.carriers.webhook import WebhookSettings

CARRIER_KINDS = ("bandwidth", "sip", "telnyx", "twilio", "webhook")
CarrierSettings = Annotated[
    BandwidthSettings | SipSettings | TelnyxSettings | TwilioSettings | WebhookSettings,
    Field(discriminator="kind"),
]


def carrier_warnings(carriers: Mapping[str, CarrierSettings]) -> Iterator[str]:
    return (f"carriers.{name} {each}" for name, carrier in carriers.items() for each in carrier.warnings())
