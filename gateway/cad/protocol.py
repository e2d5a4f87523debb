"""The interface that every external CAD implements."""

from typing import Protocol

from gateway.views.incident import IncidentReport


class CadError(Exception):
    """CAD did not accept the incident. The delivery is always retried, whatever the cause."""


class Cad(Protocol):
    @property
    def reachable(self) -> bool:
        """Whether a delivery attempt from this node could succeed."""

    async def deliver(self, kind: str, key: str, incident: IncidentReport) -> str | None:
        """Returns once CAD has the incident, with its number if there is one. Else raises CadError."""
