"""The built-in incident log. It is part of the gateway, so an incident is numbered as it is opened."""

from collections.abc import Callable
from datetime import datetime
from typing import Literal

import httpx

from gateway.util.model import Model


class BuiltinCadSettings(Model):
    kind: Literal["builtin"] = "builtin"

    @property
    def secret(self) -> None:
        """The built-in log sends no callbacks, so it needs no secret."""

    def connect(self, http: httpx.AsyncClient) -> None:
        """There is nothing to connect to."""


def incident_number(local_time: datetime, next_serial: Callable[[str], int]) -> str:
    """Such as 26-000123: the year in the agency's time zone, and a counter that restarts each year."""
    return f"{local_time:%y}-{next_serial(f'incidents {local_time.year}'):06d}"
