"""Parses a phone's location from a provider, and looks one up by number from a location service."""

from contextlib import suppress
from typing import Literal

import httpx
from pydantic import Field

from gateway.carriers.protocol import Route
from gateway.directive.inputs import LookupReport
from gateway.location.pidflo import read_pidf
from gateway.location.place import CarrierLocation, Latitude, Longitude
from gateway.util.https import unreachable
from gateway.util.model import Model
from gateway.util.signing import Signer, Url, WebhookSecret


class Coordinates(Model):
    lat: Latitude
    lon: Longitude
    radius_m: float | None = Field(default=None, ge=0)


class Pidf(Model):
    pidf: str


class LocationRequest(Model):
    """Asks for a phone's location. Respond with coordinates or PIDF-LO, or 404."""

    type: Literal["location.request"] = "location.request"
    id: str
    session: str
    carrier: str
    caller: str


def read_location(value: object) -> CarrierLocation:
    """From `{"pidf"}` or `{"lat", "lon", "radius_m"}`. Raises ValueError if neither can be used."""
    fields = value if isinstance(value, dict) else {}
    with suppress(ValueError):
        return read_pidf(Pidf.model_validate(fields, extra="ignore").pidf)
    try:
        point = Coordinates.model_validate(fields, extra="ignore")
    except ValueError:  # keep the point even if the radius is invalid
        point = Coordinates.model_validate(fields | {"radius_m": None}, extra="ignore")
    location = CarrierLocation(**dict(point))
    # Some feeds send (0, 0) for an unknown location.
    if location.point == (0, 0):
        raise ValueError("it has no coordinates")
    return location


class LookupFailed(Exception):
    """The lookup failed, but a retry may succeed."""


class LocationServiceSettings(Model):
    url: Url
    secret: WebhookSecret

    async def look_up(self, http: httpx.AsyncClient, key: str, carrier: str, route: Route) -> LookupReport:
        request = LocationRequest(id=key, session=route.session, carrier=carrier, caller=route.caller)
        try:
            response = await Signer(self.secret).post(http, self.url, key, request)
        except httpx.HTTPError as error:
            raise LookupFailed(unreachable("The location service", error)) from None
        if response.status_code in (204, 404):
            return LookupReport(trouble="The location service has nothing for this number")
        if not response.is_success:
            raise LookupFailed(f"The location service returned HTTP {response.status_code}")
        try:
            is_xml = response.content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
            return LookupReport(
                location=read_pidf(response.content) if is_xml else read_location(response.json())
            )
        except (ValueError, RecursionError):
            return LookupReport(trouble="The location service's response could not be read")
