"""Reads and writes the session descriptions that set up an MSRP stream (RFC 3264, 4975, 6135 and 6714)."""

import re
from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from gateway.sip.addresses import MAX_PORT, MsrpUri
from gateway.sip.headers import number
from gateway.util.model import Model

SDP = "application/sdp"
PLAIN, SECURE = "TCP/MSRP", "TCP/TLS/MSRP"
Setup = Literal["active", "passive", "actpass"]

# No wildcards, because they invite heartbeat messages.
_WRAPPED_TYPES = (
    "text/plain application/im-iscomposing+xml multipart/mixed multipart/alternative"
    " image/jpeg image/png image/gif"
)
_OPPOSITES = {"sendonly": "recvonly", "recvonly": "sendonly", "inactive": "inactive"}
_DIRECTIONS = ("sendrecv", *_OPPOSITES)
_DIRECTION = ":direction"  # no real attribute has a colon in its name
_TIMING = ":timing"
_TIMES = re.compile(r"[0-9]{1,20} [0-9]{1,20}")
_UNBOUNDED = "0 0"
_LANGUAGE = re.compile(r"[A-Za-z0-9-]{2,35}")
_MAX_SECTIONS = 64
_DEFAULT_PORT = 2855


@dataclass(frozen=True, slots=True)
class Media:
    """One `m=` section, with the session's address and attributes filled in."""

    kind: str
    port: int
    protocol: str
    formats: str
    host: str
    attributes: Mapping[str, str]


class Stream(Model):
    """The other side's end of an MSRP stream. It is stored with its dialog."""

    path: str  # the URIs from the first relay to the far end
    secure: bool
    host: str  # with the port, where to connect if it is the gateway's turn to
    port: int
    setup: str
    accept_types: tuple[str, ...]
    cema: bool = False  # middleboxes may rewrite `c=` and `m=`, so those give the address
    direction: str | None = None
    timing: str = _UNBOUNDED  # the `t=` line, which an answer must repeat
    sends_language: str | None = None
    reads_language: str | None = None
    # The sections around this one, which every later description must refuse in the same order.
    refused_before: tuple[str, ...] = ()
    refused_after: tuple[str, ...] = ()

    @property
    def takes_plain_text(self) -> bool:
        """Listing CPIM first asks for every message to be wrapped in it (RFC 4975, section 13)."""
        types = [each.partition(";")[0] for each in self.accept_types] or ["*"]
        return types[0] != "message/cpim" and not {"text/plain", "text/*", "*"}.isdisjoint(types)

    @property
    def is_on_hold(self) -> bool:
        """Whether the other side has said that it takes no messages for now."""
        return self.direction in ("sendonly", "inactive")

    @property
    def has_voice(self) -> bool:
        return any(each.startswith("m=audio ") for each in self.refused_before + self.refused_after)


def parse(body: bytes) -> list[Media]:
    session, *sections = re.split(r"(?m)^[ \t]*m=", body.decode("latin-1"), maxsplit=_MAX_SECTIONS)
    shared = _host_and_attributes(session)
    return [_media(each, *shared) for each in sections]


def choose_stream(sections: list[Media], protocols: Collection[str]) -> Stream | None:
    """The first MSRP stream that uses one of `protocols`."""
    for at, media in enumerate(sections):
        attributes, protocol = media.attributes, media.protocol.upper()
        path = attributes.get("path", "").split()
        if not (media.kind == "message" and media.port and protocol in protocols and path):
            continue
        first_hop, cema = MsrpUri.parse(path[0]), "msrp-cema" in attributes
        use_media_address = cema and media.host and media.port <= MAX_PORT
        direction = attributes.get(_DIRECTION)
        return Stream(
            path=" ".join(path),
            secure=protocol == SECURE,
            host=media.host if use_media_address else first_hop.host,
            port=media.port if use_media_address else first_hop.port or _DEFAULT_PORT,
            setup=attributes.get("setup", "").lower(),
            accept_types=tuple(attributes.get("accept-types", "").lower().split()),
            cema=cema,
            direction=direction if direction in _OPPOSITES else None,
            timing=attributes.get(_TIMING, _UNBOUNDED),
            sends_language=_first_language(attributes.get("hlang-send", "")),
            reads_language=_first_language(attributes.get("hlang-recv", "")),
            refused_before=tuple(map(_refusal, sections[:at])),
            refused_after=tuple(map(_refusal, sections[at + 1 :])),
        )
    return None


def describe(theirs: Stream, *, path: str, setup: Setup, origin: int, version: int) -> bytes:
    """The gateway's description. `version` must grow whenever anything else in it changes."""
    ours = MsrpUri.parse(path)
    address = f"IN {'IP6' if ':' in ours.host else 'IP4'} {ours.host}"
    lines = [
        *("v=0", f"o=text911 {origin} {version} {address}", "s=-", f"c={address}", f"t={theirs.timing}"),
        *theirs.refused_before,
        f"m=message {ours.port} {SECURE if theirs.secure else PLAIN} *",
        f"a=accept-types:message/cpim {_WRAPPED_TYPES}",
        f"a=accept-wrapped-types:{_WRAPPED_TYPES}",
        f"a=path:{path}",
        f"a=setup:{setup}",
        *_mirrored_attributes(theirs, is_offer=setup == "actpass"),
        *theirs.refused_after,
    ]
    return "".join(f"{line}\r\n" for line in lines).encode("latin-1", "replace")


def _mirrored_attributes(theirs: Stream, *, is_offer: bool) -> Iterator[str]:
    if theirs.cema:
        yield "a=msrp-cema"
    if theirs.direction and not is_offer:  # mirrored in an offer, it would make a hold permanent
        yield f"a={_OPPOSITES[theirs.direction]}"
    if theirs.reads_language:
        yield f"a=hlang-send:{theirs.reads_language}"
    if theirs.sends_language:
        yield f"a=hlang-recv:{theirs.sends_language}"


def _media(section: str, session_host: str, session_attributes: dict[str, str]) -> Media:
    first_line, _, rest = section.partition("\n")
    kind, port, protocol, *formats = [*first_line.split(), "", "", ""]
    host, attributes = _host_and_attributes(rest)
    return Media(
        kind=kind.lower(),
        port=number(port.partition("/")[0]) or 0,
        protocol=protocol,
        formats=" ".join(formats).strip(),
        host=host or session_host,
        attributes=ChainMap(attributes, session_attributes),
    )


def _host_and_attributes(lines: str) -> tuple[str, dict[str, str]]:
    host = ""
    attributes: dict[str, str] = {}
    for line in lines.split("\n"):
        key, _, value = line.strip().partition("=")
        if key == "c":
            host = value.rpartition(" ")[2].partition("/")[0].strip("[]")
        elif key == "t" and _TIMES.fullmatch(value):
            attributes.setdefault(_TIMING, value)
        elif key == "a":
            name, _, setting = value.partition(":")
            attributes[name.lower()] = setting.strip()
            if name.lower() in _DIRECTIONS:  # under one name, so that a section's overrides the session's
                attributes[_DIRECTION] = name.lower()
    return host, attributes


def _refusal(media: Media) -> str:
    return f"m={media.kind} 0 {media.protocol} {media.formats or '*'}"


def _first_language(tags: str) -> str | None:
    match = _LANGUAGE.search(tags)
    return match[0] if match else None
