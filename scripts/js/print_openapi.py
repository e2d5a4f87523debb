"""Prints the OpenAPI description without starting a gateway."""

import json
from unittest.mock import MagicMock

from gateway.web.live.feed import LiveFeed
from gateway.web.openapi import describe
from gateway.web.routes import routes

# Only the handlers' signatures are read, so the live feed needs no application behind it.
print(json.dumps(describe(tuple(routes(LiveFeed(MagicMock()))))))
