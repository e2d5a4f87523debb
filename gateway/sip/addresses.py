"""URIs, and the headers that hold them. Parsing never fails: a part that cannot be read is left empty."""

import re
from dataclasses import dataclass
from typing import Self
from urllib.parse import unquote

from gateway.sip.headers import number, trim, with_parameters

_QUOTED = re.compile(r'"(?:\\.|[^"\\])*+"?')
_HOST_AND_PORT = re.compile(r"(?:\[([^\]]*)\]|([^:;?/ ]*)) *(?:: *([0-9]+))?")
MAX_PORT = 65_535


@dataclass(frozen=True, slots=True)
class NameAddress:
    """A value such as `"Ana" <sip:ana@example.com>;tag=1`."""

    uri: str
    parameters: dict[str, str]

    @classmethod
    def parse(cls, value: str) -> Self:
        first, parameters = with_parameters(value)
        bare = _QUOTED.sub("", first)
        return cls(trim(bare.partition("<")[2].partition(">")[0] if "<" in bare else bare), parameters)

    @property
    def tag(self) -> str:
        return self.parameters.get("tag", "")


@dataclass(frozen=True, slots=True)
class Uri:
    """A `sip:`, `sips:` or `tel:` URI. Any other kind, such as `urn:service:sos`, has only a scheme."""

    scheme: str
    user: str
    host: str
    port: int | None
    parameters: dict[str, str]

    @classmethod
    def parse(cls, text: str) -> Self:
        scheme, _, rest = text.partition(":")
        scheme = scheme.lower()
        if scheme not in ("sip", "sips"):
            return cls(scheme, unquote(rest.partition(";")[0]) if scheme == "tel" else "", "", None, {})
        user, _, place = rest.rpartition("@")
        address, parameters = with_parameters(place.partition("?")[0])
        return cls(scheme, unquote(user.partition(";")[0]), *host_and_port(address), parameters)


@dataclass(frozen=True, slots=True)
class Via:
    """Where the response to a request must go."""

    host: str
    port: int | None
    parameters: dict[str, str]

    @classmethod
    def parse(cls, value: str) -> Self:
        first, parameters = with_parameters(value)
        _transport, _, address = trim(first.rpartition("/")[2].replace("\t", " ")).partition(" ")
        return cls(*host_and_port(trim(address)), parameters)

    @property
    def branch(self) -> str:
        return self.parameters.get("branch", "")


@dataclass(frozen=True, slots=True)
class MsrpUri:
    host: str
    port: int | None
    session_id: str

    @classmethod
    def parse(cls, text: str) -> Self:
        authority, _, path = text.partition("://")[2].partition("/")
        return cls(*host_and_port(authority.rpartition("@")[2]), path.partition(";")[0])


def host_and_port(text: str) -> tuple[str, int | None]:
    match = _HOST_AND_PORT.match(text)
    assert match  # every part of the pattern is optional
    port = number(match[3] or "")
    return match[1] or match[2] or "", port if port and port <= MAX_PORT else None
