"""Incident priorities. Each is a whole number, or a name such as E or P1."""

import re
from collections.abc import Callable
from typing import Annotated

from pydantic import Field, StrictInt, StringConstraints, ValidationError, WrapValidator, model_validator

from gateway.util.model import Model

# A name needs a letter, so that the number 2 and the text "2" are never two priorities.
_NAME = r"^[0-9]{0,3}[A-Za-z][A-Za-z0-9 -]{0,11}$"
_Name = Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True, pattern=_NAME)]


def _one_error(value: object, validate: Callable[[object], int | str]) -> int | str:
    """Otherwise each kind of priority would report an error of its own."""
    try:
        return validate(value)
    except ValidationError:
        raise ValueError("must be a whole number, or a short name such as E or P1") from None


PriorityValue = Annotated[int | _Name, Field(union_mode="left_to_right"), WrapValidator(_one_error)]
StrictPriorityValue = Annotated[StrictInt | _Name, WrapValidator(_one_error)]


class Priority(Model):
    value: PriorityValue
    label: str

    @model_validator(mode="before")
    @classmethod
    def _from_bare_value(cls, given: object) -> object:
        return {"value": given, "label": str(given)} if isinstance(given, int | str) else given


def parse_priority(text: str) -> int | str | None:
    """The priority that someone typed, or None if the text is not one. A spreadsheet may write 2 as 2.0."""
    if whole := re.fullmatch(r"(\d{1,3})([.,]0+)?", text):
        return int(whole[1])
    return text.upper() if re.match(_NAME, text) else None
