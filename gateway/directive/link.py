"""What a session knows of its link: the call that a Text Control Center holds open for it over SIP.

A link is not a session. It can drop and come back, or be replaced, while the session goes on.
"""

from datetime import datetime
from typing import Literal

from gateway.location.place import CarrierLocation
from gateway.util.model import Model

# `lost` may come back. After `ended`, only a new text from the caller brings a new link.
LinkState = Literal["up", "lost", "ended"]


class CallDetail(Model):
    label: str
    value: str


class CallData(Model):
    """What came with the call, apart from its texts."""

    dialog: str
    started_at: datetime
    call_id: str | None = None  # the i3 tracking ids
    incident_id: str | None = None
    location: CarrierLocation | None = None
    location_uri: str | None = None  # set only if the settings allow its host
    details: tuple[CallDetail, ...] = ()  # about the subscriber, the provider and the device
    transfers: tuple[str, ...] = ()  # the agencies that the link can transfer to


class Link(Model):
    call: CallData
    state: LinkState = "up"
    reason: str | None = None
