"""The identifiers in an EIDO. Each stays the same for the life of its incident."""

import re
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Self
from urllib.parse import quote

import httpx

from gateway.profile.model import Profile

_UID = "urn:emergency:uid"
_DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's base 32: no letter looks like a digit


@dataclass(frozen=True, slots=True)
class Ids:
    domain: str
    own_agency: str

    @classmethod
    def of(cls, profile: Profile, public_url: str) -> Self:
        host = httpx.URL(public_url).raw_host.decode().replace(":", "-")  # a colon would split a URN
        return cls(profile.eido.domain or host, profile.agency)

    def incident(self, incident_id: str) -> str:
        return f"{_UID}:incidentid:{incident_id}:{self.domain}"

    def call(self, session_id: str) -> str:
        return f"{_UID}:callid:{session_id}:{self.domain}"

    def component(self, owner: str, role: str | None = None) -> str:
        unique = sha256(f"{owner} {role}".encode()).hexdigest()[:24] if role else owner
        return f"{_UID}:eidodatacomponent:{unique}:{self.domain}"

    def agency(self, agency: str) -> str:
        label = re.sub(r"[^a-z0-9]", "-", agency.lower())
        return self.domain if agency == self.own_agency else f"{label}.{self.domain}"

    def agent(self, name: str, agency: str) -> str:
        return f"{quote(name)}@{self.agency(agency)}"

    def parse_incident_urn(self, urn: str) -> str | None:
        """Accepts the EIDO's id or its incident component's id, because CADs differ in which they use."""
        ours = rf"{_UID}:(?:incidentid|eidodatacomponent):(\w+):{re.escape(self.domain)}"
        match = re.fullmatch(ours, urn, re.IGNORECASE | re.ASCII)
        return match[1] if match else None


def generated_number(incident_id: str, local_time: datetime) -> str:
    """Such as T260105-K7M2QX. It needs no counter, so the first EIDO can hold it and every node agrees."""
    digits = (_DIGITS[byte % len(_DIGITS)] for byte in sha256(incident_id.encode()).digest()[:6])
    return f"T{local_time:%y%m%d}-{''.join(digits)}"
