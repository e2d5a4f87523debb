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
from gateway.sip.headers import Headers, number
from gateway.sip.messages import MAX_MESSAGE_BYTES
from gateway.sip.mime import Part
from gateway.util.https import unreachable

_HELD = "application/held+xml"
_LOCATION_REQUEST = (
    b'<?xml version="1.0" encoding="UTF-8"?>'
    b'<locationRequest xmlns="urn:ietf:params:xml:ns:geopriv:held" responseTime="emergencyDispatch">'
    b'<locationType exact="false">geodetic civic</locationType></locationRequest>'
)
_DATA_SECONDS = 8
_MAX_URI_CHARS = 2000
_MAX_REDIRECTS = 3
_MAX_REDIRECT_WAIT_SECONDS = 3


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

    async def locate(self, uri: str) -> tuple[LookupReport, Part | None]:
        """Also returns the document, if it has a location."""
        if not self.allows(uri):
            return LookupReport(trouble="The call's location server is no longer in location_hosts"), None
        headers = {"Content-Type": _HELD, "Accept": f"{_HELD}, application/pidf+xml"}
        body = await self._fetch("POST", uri, headers, _LOCATION_REQUEST)
        with suppress(ValueError):
            return LookupReport(location=read_pidf(body)), _xml(body)
        return LookupReport(trouble="The provider has no location for this phone"), None

    async def additional_data(self, uri: str) -> Part | None:
        with suppress(LookupFailed, TimeoutError):
            async with asyncio.timeout(_DATA_SECONDS):
                return _xml(await self._fetch("GET", uri, {}))
        return None

    async def _fetch(
        self, method: str, uri: str, headers: dict[str, str], content: bytes | None = None
    ) -> bytes:
        headers = headers | {"Accept-Encoding": "identity"}  # nothing compressed is unpacked
        try:
            # httpx would follow a redirect to any host, and would turn the POST into a GET.
            for _ in range(1 + _MAX_REDIRECTS):
                async with self._http.stream(method, uri, headers=headers, content=content) as response:
                    if response.next_request is None:
                        return await _body_of(response)
                target, wait = response.next_request.url, number(response.headers.get("retry-after", "")) or 0
                is_downgrade = response.url.scheme == "https" and target.scheme != "https"
                if is_downgrade or not self.allows(uri := str(target)) or wait > _MAX_REDIRECT_WAIT_SECONDS:
                    break
                await asyncio.sleep(wait)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise LookupFailed(unreachable("The provider's location server", error)) from None
        raise LookupFailed("The provider's location server gave a redirect that the gateway cannot follow")


async def _body_of(response: httpx.Response) -> bytes:
    if response.is_server_error:
        raise LookupFailed(f"The provider's location server returned HTTP {response.status_code}")
    body = bytearray()
    async for piece in response.aiter_raw():
        body += piece
        if len(body) > MAX_MESSAGE_BYTES:
            return b""
    return bytes(body) if response.is_success else b""


def _xml(body: bytes) -> Part:
    return Part(Headers([("Content-Type", "application/xml")]), body)
