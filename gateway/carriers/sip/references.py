"""Fetches what a call only refers to: its location by HELD (RFC 6753), and additional data.

The URIs come from the network, so only the hosts in `location_hosts` are ever contacted.
"""

import asyncio
from collections.abc import Collection
from contextlib import suppress

import httpx

from gateway.carriers.location_service import LookupFailed
from gateway.directive.inputs import LookupReport
from gateway.location.pidflo import read_pidf
from gateway.sip.headers import Headers
from gateway.sip.messages import MAX_MESSAGE_BYTES
from gateway.sip.mime import Part

_HELD = "application/held+xml"
_LOCATION_REQUEST = (
    b'<?xml version="1.0" encoding="UTF-8"?>'
    b'<locationRequest xmlns="urn:ietf:params:xml:ns:geopriv:held" responseTime="emergencyDispatch">'
    b'<locationType exact="false">geodetic civic</locationType></locationRequest>'
)
_DATA_SECONDS = 8
_MAX_URI_CHARS = 2000


class References:
    def __init__(self, hosts: Collection[str], http: httpx.AsyncClient) -> None:
        self._hosts = {each.lower() for each in hosts}
        self._http = http

    def allows(self, uri: str) -> bool:
        """The URI is parsed by the library that would fetch it, so the two cannot disagree on its host."""
        with suppress(httpx.InvalidURL, ValueError):
            url = httpx.URL(uri)
            names = {
                url.host,
                url.netloc.decode(),
                f"{url.host}:{url.port or (443 if url.scheme == 'https' else 80)}",
            }
            is_web = url.scheme in ("https", "http") and len(uri) <= _MAX_URI_CHARS
            return is_web and not self._hosts.isdisjoint(names)
        return False

    async def locate(self, uri: str) -> LookupReport:
        if not self.allows(uri):
            return LookupReport(trouble="The call's location server is no longer in location_hosts")
        headers = {"Content-Type": _HELD, "Accept": f"{_HELD}, application/pidf+xml"}
        body = await self._fetch("POST", uri, headers, _LOCATION_REQUEST)
        with suppress(ValueError):
            return LookupReport(location=read_pidf(body))
        return LookupReport(trouble="The provider has no location for this phone")

    async def additional_data(self, uri: str) -> Part | None:
        with suppress(LookupFailed, TimeoutError):
            async with asyncio.timeout(_DATA_SECONDS):
                return Part(Headers([("Content-Type", "application/xml")]), await self._fetch("GET", uri, {}))
        return None

    async def _fetch(
        self, method: str, uri: str, headers: dict[str, str], content: bytes | None = None
    ) -> bytes:
        body = bytearray()
        # Nothing compressed is unpacked, and no redirect is followed.
        headers = headers | {"Accept-Encoding": "identity"}
        try:
            async with self._http.stream(method, uri, headers=headers, content=content) as response:
                if response.is_server_error:
                    raise LookupFailed(f"The provider's location server returned HTTP {response.status_code}")
                async for piece in response.aiter_raw():
                    body += piece
                    if len(body) > MAX_MESSAGE_BYTES:
                        return b""
        except httpx.HTTPError:
            raise LookupFailed("The provider's location server cannot be reached") from None
        return bytes(body) if response.is_success else b""
