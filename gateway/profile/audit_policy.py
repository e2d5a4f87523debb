"""What a profile says about reviewing sessions."""

from typing import Literal

from pydantic import Field

from gateway.profile.vocabulary import Phrases
from gateway.util.model import Model

# The keys of [rules] on which the audit gives a verdict.
AuditedRule = Literal[
    "log_on",
    "relief",
    "briefing",
    "answer",
    "verify_location",
    "five_ws",
    "document",
    "how_received",
    "transfer",
    "nonresponse",
    "language",
    "slang",
    "plain_language",
    "media",
    "delivery",
    "close",
    "end",
    "priority",
    "restricted_code",
]


class AuditPolicy(Model):
    off: tuple[AuditedRule, ...] = ()  # rules that the agency's procedure lacks
    sample_percent: float = Field(default=2, ge=0, le=100)
    high_acuity: tuple[str, ...] = ()  # natures whose calls are always offered for review
    slow_cad_seconds: float = Field(default=120, gt=0)  # from knowing an emergency and its place
    typed: dict[str, Phrases] = {}  # what a dispatcher's own words can mean
