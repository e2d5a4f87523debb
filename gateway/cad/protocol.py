"""What the gateway asks of a CAD, whatever its kind."""

from typing import Protocol

from gateway.views.incident import IncidentReport


class CadError(Exception):
    """CAD does not have it. Whatever the cause, an incident is never given up."""


class Cad(Protocol):
    @property
    def reachable(self) -> bool:
        """Whether a try from this node could succeed."""

    async def deliver(self, kind: str, key: str, incident: IncidentReport) -> str | None:
        """Returns once CAD has the incident, with its number if there is one. Else raises CadError."""
