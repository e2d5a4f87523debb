"""Builds the OpenAPI description from the routes and the models that validate them."""

import asyncio
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from http import HTTPStatus
from importlib.metadata import version
from inspect import getdoc
from typing import Any

from aiohttp import web
from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, JsonSchemaValue
from pydantic_core import core_schema

from gateway.cad.webhook import CadAnswer, IncidentNews
from gateway.carriers import webhook_payloads
from gateway.carriers.location_service import Coordinates, LocationRequest, Pidf
from gateway.delivery.senders.alerts import Alert
from gateway.directive.commands import Command
from gateway.web.endpoint import ROUTES, Endpoint, Returns, Route
from gateway.web.errors import Failure

_Json = dict[str, Any]

# Each outgoing webhook's request body and expected response.
_WEBHOOKS: dict[str, tuple[type[BaseModel], Any]] = {
    "carrier.send": (webhook_payloads.MessageSend, None),
    "carrier.news": (webhook_payloads.SessionNews, None),
    "peer.messages": (webhook_payloads.Text, None),
    "peer.status": (webhook_payloads.TextStatus, None),
    "peer.transfers": (webhook_payloads.TransferCheck, webhook_payloads.TransferStanding),
    "cad": (IncidentNews, CadAnswer),
    "alerts": (Alert, None),
    "location_service": (LocationRequest, Coordinates | Pidf),
}
# An operationId starts with its handler's module, except for these. Generated clients depend on the ids.
_OPERATION_PREFIXES = {
    "carrier_webhooks": "webhooks",
    "access_log": "audit",
    "callbacks": "partners",
    "desk": "floor",
    "incidents": "floor",
    "profile": "floor",
}
_SECURITY = {
    "token": {"type": "http", "scheme": "bearer"},
    "cookie": {"type": "apiKey", "in": "cookie", "name": "text911"},
    "signature": {
        "type": "apiKey",
        "in": "header",
        "name": "webhook-signature",
        "description": "The Standard Webhooks scheme, with webhook-id and webhook-timestamp.",
    },
}
_DESCRIPTION = (
    "Later releases may add fields and values; ignore those that you don't know. The carrier routes are "
    "described for the `webhook` kind. Twilio, Bandwidth and Telnyx post to them in their own formats."
)


async def description(request: web.Request) -> dict[str, Any]:
    """This OpenAPI description."""
    return await asyncio.to_thread(describe, tuple(request.app[ROUTES]))


@lru_cache(maxsize=1)
def describe(routes: Sequence[Route]) -> _Json:
    schemas = _Schemas()
    paths: dict[str, _Json] = {}
    for route in routes:
        paths.setdefault(route.path, {})[route.method.lower()] = _operation(route, schemas)
    webhooks = {name: {"post": _webhook(*shapes, schemas)} for name, shapes in _WEBHOOKS.items()}
    return {
        "openapi": "3.1.0",
        "info": {"title": "text911", "version": version("text911-gateway"), "description": _DESCRIPTION},
        "paths": paths,
        "webhooks": webhooks,
        "components": {"securitySchemes": _SECURITY, "schemas": schemas.fill_in()},
    }


class _ExtensibleSchemaGenerator(GenerateJsonSchema):
    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        """Allows unknown fields in what the gateway sends, because a later release may add some."""
        generated = super().model_schema(schema)
        if self.mode == "serialization":
            generated.pop("additionalProperties", None)
        elif issubclass(schema["cls"], Command):
            generated["required"] = sorted({*generated["required"], "type"})  # the default is only for Python
        return generated


class _Schemas:
    """Returns placeholder schemas and fills them in one pass, so that each model gets a single name."""

    def __init__(self) -> None:
        self._placeholders: dict[tuple[Any, JsonSchemaMode], _Json] = {}

    def content(self, shape: Any, mode: JsonSchemaMode) -> _Json:
        return (
            {"application/json": {"schema": self._placeholders.setdefault((shape, mode), {})}}
            if shape
            else {}
        )

    def fill_in(self) -> _Json:
        generated, shared = TypeAdapter.json_schemas(
            [(shape, mode, TypeAdapter(shape)) for shape, mode in self._placeholders],
            ref_template="#/components/schemas/{model}",
            schema_generator=_ExtensibleSchemaGenerator,
        )
        for key, schema in self._placeholders.items():
            schema.update(generated[key])
        return dict(shared["$defs"])


def _operation(route: Route, schemas: _Schemas) -> _Json:
    endpoint = Endpoint(route.handler)
    body = endpoint.body or route.signed
    failure = schemas.content(Failure, "serialization")
    operation: _Json = {
        "operationId": _operation_id(route),
        "summary": getdoc(route.handler),
        "security": [{"token": []}, {"cookie": []}]
        if route.roles
        else [{"signature": []}] * bool(route.signed),
        "parameters": [*_path_parameters(route.path), *_query_parameters(endpoint.query)],
        "responses": {
            str(endpoint.returns.status): _success(endpoint.returns, schemas),
            "4XX": {"description": "Rejected with no effect. `code` says why.", "content": failure},
            "503": {"description": "The database is down, or the node is not ready.", "content": failure},
        },
    }
    if route.roles:
        operation["description"] = f"For a {' or '.join(route.roles)}."
    if body:
        operation["requestBody"] = {"required": True, "content": schemas.content(body, "validation")}
    return operation


def _operation_id(route: Route) -> str:
    module = route.handler.__module__.rpartition(".")[2]
    return f"{_OPERATION_PREFIXES.get(module, module)}.{route.handler.__name__}"


def _success(returns: Returns, schemas: _Schemas) -> _Json:
    content: _Json = schemas.content(returns.json, "serialization") | {media: {} for media in returns.media}
    return {"description": HTTPStatus(returns.status).phrase} | ({"content": content} if content else {})


def _path_parameters(path: str) -> Iterator[_Json]:
    for name in re.findall(r"\{(\w+)\}", path):
        yield {"name": name, "in": "path", "required": True, "schema": {"type": "string", "minLength": 1}}


def _query_parameters(shape: type[BaseModel] | None) -> Iterator[_Json]:
    whole = shape.model_json_schema() if shape else {}
    for name, schema in whole.get("properties", {}).items():
        # A query string has no null: the client omits the parameter instead.
        given = schema.get("anyOf", [schema])[0]
        yield {"name": name, "in": "query", "required": name in whole.get("required", ()), "schema": given}


def _webhook(sent: type[BaseModel], answer: Any, schemas: _Schemas) -> _Json:
    return {
        "summary": getdoc(sent),
        "security": [{"signature": []}],
        "requestBody": {"required": True, "content": schemas.content(sent, "serialization")},
        "responses": {"2XX": {"description": "Accepted.", "content": schemas.content(answer, "validation")}},
    }
