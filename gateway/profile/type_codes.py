"""Incident type codes."""

from gateway.util.model import Model


class TypeCode(Model):
    code: str
    definition: str
    priority: int | None = None
    comment: str = ""
    combined: bool = False  # police and fire
    restricted: bool = False  # not entered at this desk


def canonical(code: str) -> str:
    return code.strip().upper()
