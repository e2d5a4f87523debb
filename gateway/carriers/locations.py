"""A phone's location as providers give it, and the service that looks one up by number."""

from contextlib import suppress

import httpx

from gateway.basics.model import Model
from gateway.basics.webhooks import Signer, Url, WebhookSecret
from gateway.carriers.carrier import Route
from gateway.directive.reports import LookupReport
from gateway.location.pidflo import read_pidf
from gateway.location.place import CarrierLocation


def read_location(value: object) -> CarrierLocation:
    """From `{"pidf"}` or `{"lat", "lon", "radius_m"}`. Raises ValueError if neither can be used."""
    fields = value if isinstance(value, dict) else {}
    if isinstance(pidf := fields.get("pidf"), str):
        with suppress(ValueError):
            return read_pidf(pidf)
    point = {name: fields.get(name) for name in ("lat", "lon")}
    try:
        location = CarrierLocation(**point, radius_m=fields.get("radius_m"))
    except ValueError:
        location = CarrierLocation(**point)  # a bad radius is no reason to lose the point
    # Zero and zero is how some feeds say that they do not know.
    if location.point in (None, (0, 0)):
        raise ValueError("it has no coordinates")
    return location


class LookupFailed(Exception):
    """Another try may work."""


class LocationServiceSettings(Model):
    url: Url
    secret: WebhookSecret

    async def look_up(self, http: httpx.AsyncClient, key: str, carrier: str, route: Route) -> LookupReport:
        payload = {"type": "location.request", "id": key, "session": route.session, "carrier": carrier}
        try:
            response = await Signer(self.secret).post(http, self.url, key, payload | {"caller": route.caller})
        except httpx.HTTPError:
            raise LookupFailed("The location service cannot be reached") from None
        if response.status_code in (204, 404):
            return LookupReport(trouble="The location service has nothing for this number")
        if not response.is_success:
            raise LookupFailed(f"The location service answered {response.status_code}")
        try:
            is_xml = response.content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
            return LookupReport(
                location=read_pidf(response.content) if is_xml else read_location(response.json())
            )
        except (ValueError, RecursionError):
            return LookupReport(trouble="The location service's answer could not be read")
