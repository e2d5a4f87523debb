"""Incident type codes."""

from gateway.profile.priorities import PriorityValue
from gateway.util.model import Model


class TypeCode(Model):
    code: str
    definition: str
    priority: PriorityValue | None = None
    comment: str = ""
    combined: bool = False  # needs both police and fire
    restricted: bool = False  # not normally entered at this desk, so it requires a reason


def canonical(code: str) -> str:
    return code.strip().upper()
