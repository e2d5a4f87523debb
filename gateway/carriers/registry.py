"""Every kind of carrier that the settings can name."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field

from gateway.carriers.bandwidth import BandwidthSettings
from gateway.carriers.telnyx import TelnyxSettings
from gateway.carriers.twilio import TwilioSettings
from gateway.carriers.webhook import WebhookSettings

CARRIER_KINDS = ("bandwidth", "telnyx", "twilio", "webhook")
CarrierSettings = Annotated[
    BandwidthSettings | TelnyxSettings | TwilioSettings | WebhookSettings, Field(discriminator="kind")
]


def carrier_warnings(carriers: Mapping[str, CarrierSettings]) -> Iterator[str]:
    for name, carrier in carriers.items():
        if isinstance(carrier, BandwidthSettings) and not carrier.can_send:
            yield (
                f"carriers.{name} receives texts but cannot reply; "
                "set client_id and client_secret, or api_token and api_secret"
            )
