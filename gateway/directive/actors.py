"""The people and systems that act on a session, and their roles. Every event names its actor."""

from typing import Literal

from gateway.util.model import Model

Role = Literal["dispatcher", "supervisor", "detective", "admin"]
DESK_ROLES: tuple[Role, ...] = ("dispatcher", "supervisor")
EVIDENCE_ROLES: tuple[Role, ...] = ("supervisor", "detective")


class Actor(Model):
    name: str
    role: Role | Literal["caller", "system", "peer"]
    agency: str = ""


CALLER = Actor(name="caller", role="caller")
GATEWAY = Actor(name="gateway", role="system")
CARRIER = Actor(name="carrier", role="system")
CAD = Actor(name="cad", role="system")
