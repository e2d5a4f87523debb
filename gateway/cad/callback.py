"""What CAD may tell us of an incident, whichever way it got it."""

import re
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from gateway.directive.session import Progress
from gateway.util.model import Model

_Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=300),
    BeforeValidator(lambda value: str(value) if type(value) is int else value),
]
_Status = Annotated[
    Progress,
    BeforeValidator(
        lambda value: re.sub("[ -]", "_", value.strip().lower()) if isinstance(value, str) else value
    ),
]


class CadCallback(Model):
    """An incident's number or status. Name it by `incident`, or by a `number` that we already have."""

    incident: _Name | None = Field(default=None, description="Our id for it, or its EIDO incident id.")
    number: _Name | None = None
    status: _Status | None = None

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if not (self.incident or self.number):
            raise ValueError("give incident, number or both")
        return self

    @property
    def names(self) -> str:
        """Our id, out of its URN if it is in one; or else the number."""
        return re.sub(r"^urn:emergency:uid:\w+:(\w+):.*", r"\1", self.incident or "") or self.number or ""
