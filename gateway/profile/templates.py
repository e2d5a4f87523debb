"""Message templates with blanks (named placeholders), such as "Is {address} right?"."""

from collections.abc import Mapping
from string import Formatter
from typing import Annotated

from pydantic import AfterValidator, Field

from gateway.util.model import Model

BLANKS = frozenset({"agency", "address", "caller", "other_agency", "other_phone"})


def blanks_in(template: str) -> set[str]:
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def _known_blanks(template: str) -> str:
    try:
        if not (unknown := blanks_in(template) - BLANKS):
            template.format_map(dict.fromkeys(BLANKS, ""))  # so that it fails now, not during a call
    except ValueError:
        raise ValueError("braces go only around a blank, such as {address}") from None
    if unknown:
        raise ValueError(f"unknown blank {{{min(unknown)}}}; the blanks are {', '.join(sorted(BLANKS))}")
    return template


Template = Annotated[str, Field(min_length=1), AfterValidator(_known_blanks)]


class Wording(Model):
    """A message to a caller."""

    label: str
    text: Template
    otherwise: Template | None = None  # used when a blank in `text` cannot be filled
    preset: bool = True  # whether dispatchers may pick it themselves
    wants_answer: bool = False  # even though it has no question mark

    @property
    def asks(self) -> bool:
        return self.wants_answer or "?" in self.text

    def template_for(self, values: Mapping[str, str]) -> str | None:
        fillable = (each for each in (self.text, self.otherwise) if each and blanks_in(each) <= values.keys())
        return next(fillable, None)


def fill(template: str, values: Mapping[str, str]) -> str:
    """Fills a template for staff, showing a missing value as "[name not known]" instead of failing."""
    return template.format_map({name: values.get(name, f"[{name} not known]") for name in BLANKS})
