"""The kinds of CAD that the settings can name."""

from typing import Annotated

from pydantic import Field

from gateway.cad.builtin import BuiltinCadSettings
from gateway.cad.eido.settings import EidoCadSettings
from gateway.cad.webhook import WebhookCadSettings

CadSettings = Annotated[
    BuiltinCadSettings | WebhookCadSettings | EidoCadSettings, Field(discriminator="kind")
]
