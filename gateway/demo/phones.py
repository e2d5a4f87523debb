"""The demo's simulated phones."""

from dataclasses import dataclass, field
from typing import Literal

from gateway.location.place import Point

TOWER_RADIUS_M = 900
GPS_RADIUS_M = 40


@dataclass(frozen=True, slots=True)
class Bubble:
    direction: Literal["sent", "received"]
    text: str
    photo: bool = False


@dataclass(slots=True)
class Phone:
    number: str
    label: str
    where: Point | None = None
    over_sip: bool = False  # its texts go through the simulated Text Control Center
    lookups: int = 0
    on: bool = True
    bubbles: list[Bubble] = field(default_factory=list)
