"""How an agency and its type codes are named in a NENA EIDO."""

import re
from typing import Annotated

from pydantic import AfterValidator

from gateway.profile.type_codes import canonical
from gateway.util.model import Model


def _apco_code(code: str) -> str:
    if not re.fullmatch(r"[A-Z0-9]{2,12}", code):
        raise ValueError("must be an APCO common incident type, such as WELFARE")
    return code


def _domain(name: str) -> str:
    if not re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)*", name):
        raise ValueError("must be a domain name in lower case, such as psap.example")
    return name


def _state(code: str) -> str:
    if not re.fullmatch(r"[A-Z]{2}", code):
        raise ValueError("must be a state's postal code, such as CA")
    return code


CommonType = Annotated[str, AfterValidator(_apco_code)]


class EidoNames(Model):
    domain: Annotated[str, AfterValidator(_domain)] | None = None  # defaults to the host of public_url
    # Where the agency's own jurisdictions are.
    state: Annotated[str, AfterValidator(_state)] | None = None
    county: str | None = None
    # A code that is not in the table is allowed, since a profile may extend another and replace its table.
    common_types: dict[Annotated[str, AfterValidator(canonical)], CommonType] = {}
    advised_type: CommonType = "INFO"
    default_type: CommonType = "TROUBLE"
