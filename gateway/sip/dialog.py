"""A SIP dialog: what both sides must remember in order to send further requests (RFC 3261, section 12)."""

import re
import secrets
from typing import Self

from gateway.sip.addresses import NameAddress, Uri
from gateway.sip.headers import Field, Headers
from gateway.sip.messages import Request
from gateway.util.model import Model

_SPACE = re.compile(r"\s", re.ASCII)
_METHOD = re.compile(r";method=[^;]*", re.IGNORECASE)
_NOBODY = "sip:anonymous@anonymous.invalid"


def new_tag() -> str:
    return secrets.token_hex(8)


def new_via(transport: str, address: str) -> str:
    return f"SIP/2.0/{transport} {address};branch=z9hG4bK{new_tag()};rport"


class Dialog(Model):
    """It is stored as JSON so that another node can take it over. A field may be added but never changed."""

    call_id: str
    local: str  # the From and To of the gateway's own requests
    remote: str
    target: str
    routes: tuple[str, ...] = ()
    local_cseq: int = 0
    sips: bool = False  # the provider used a `sips:` URI, so the gateway's Contact must be one too

    @classmethod
    def answering(cls, invite: Request, tag: str) -> Self:
        headers = invite.headers
        first_hop = invite.address("record-route").uri or invite.address("contact").uri
        return cls(
            call_id=invite.call_id,
            local=headers.get("to") + ("" if invite.tag("to") else f";tag={tag}"),
            remote=headers.get("from"),
            target=invite.address("contact").uri or NameAddress.parse(headers.get("from")).uri,
            routes=tuple(headers.values("record-route")),
            sips=any(Uri.parse(each).scheme == "sips" for each in (invite.uri, first_hop)),
        )

    @classmethod
    def replying_to(cls, message: Request) -> Self:
        """A MESSAGE makes no dialog. This holds the same facts, so that replies can be addressed."""
        ours, theirs = (NameAddress.parse(message.headers.get(name)).uri for name in ("to", "from"))
        return cls(call_id=new_tag(), local=f"<{ours}>;tag={new_tag()}", remote=f"<{theirs}>", target=theirs)

    @property
    def local_tag(self) -> str:
        return NameAddress.parse(self.local).tag

    @property
    def remote_tag(self) -> str:
        return NameAddress.parse(self.remote).tag

    @property
    def next_hop(self) -> Uri:
        return Uri.parse(NameAddress.parse(self.routes[0]).uri if self.routes else self.target)

    def request(self, method: str, cseq: int, via: str, *fields: Field, body: bytes = b"") -> Request:
        uri, routes = self.target, self.routes
        if routes and "lr" not in self.next_hop.parameters:  # a proxy from before RFC 3261 routes strictly
            uri, routes = NameAddress.parse(routes[0]).uri, (*routes[1:], f"<{self.target}>")
        headers = [
            *(("Via", via), ("Max-Forwards", "70")),
            *(("Route", each) for each in routes),
            *(("From", self.local), ("To", self.remote), ("Call-ID", self.call_id)),
            ("CSeq", f"{cseq} {method}"),
            *fields,
        ]
        return Request(method=method, uri=_request_uri(uri), headers=Headers(headers), body=body)


def _request_uri(uri: str) -> str:
    """A careless Contact or route must not break the request line, which allows no headers or method."""
    user, at, place = _SPACE.sub("", uri).rpartition("@")
    return user + at + _METHOD.sub("", place.partition("?")[0]) or _NOBODY
