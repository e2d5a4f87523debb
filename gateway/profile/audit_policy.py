"""What a profile says about reviewing sessions."""

from pydantic import Field

from gateway.profile.vocabulary import Phrases
from gateway.util.model import Model


class AuditPolicy(Model):
    sample_percent: float = Field(default=2, ge=0, le=100)
    high_acuity: tuple[str, ...] = ()  # natures whose calls are always offered for review
    slow_cad_seconds: float = Field(default=120, gt=0)  # from knowing an emergency and its place
    typed: dict[str, Phrases] = {}  # what a dispatcher's own words can mean
