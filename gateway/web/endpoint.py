"""Validates requests and serializes responses from a handler's type annotations.

A parameter named `body` or `query` receives that part of the request, validated as its annotated type. The
return value is sent as JSON, and None as 204. A handler that builds its own response describes the response
with `Returns`. The OpenAPI description is built from the same annotations.
"""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import cache
from types import NoneType
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from aiohttp import web
from pydantic import BaseModel, TypeAdapter, ValidationError

from gateway.directive.actors import Role
from gateway.errors import Invalid
from gateway.util.json_body import read_json
from gateway.util.model import explain
from gateway.util.text import storable

TypedHandler = Callable[..., Awaitable[Any]]


@dataclass(frozen=True, slots=True)
class Returns:
    json: Any = None
    media: tuple[str, ...] = ()  # media types other than JSON
    status: int = 200


class Route(NamedTuple):
    method: str
    path: str
    handler: TypedHandler
    roles: tuple[Role, ...] | None  # None if it needs no sign-in
    logged_as: str | None = None
    signed: Any = None  # a webhook's body type, which the handler validates after the signature


ROUTES = web.AppKey("routes", list[Route])


class Endpoint:
    def __init__(self, handler: TypedHandler) -> None:
        hints = get_type_hints(handler, include_extras=True)
        self._handler = handler
        self.body, self.query = hints.get("body"), hints.get("query")
        returns = hints["return"]
        default = Returns(status=204) if returns is NoneType else Returns(returns)
        self.returns = next((each for each in get_args(returns) if isinstance(each, Returns)), default)

    async def handle(self, request: web.Request) -> web.StreamResponse:
        arguments = {}
        if self.body:
            arguments["body"] = _validated(self.body, read_json(await request.read()))
        if self.query:
            arguments["query"] = _validated(self.query, _query_of(request, self.query))
        result = await self._handler(request, **arguments)
        if isinstance(result, web.StreamResponse):
            return result
        if result is None:
            return web.Response(status=204)
        return web.Response(
            body=_adapter(self.returns.json).dump_json(result), content_type="application/json"
        )


def _query_of(request: web.Request, shape: type[BaseModel]) -> dict[str, object]:
    repeatable = {name for name, field in shape.model_fields.items() if get_origin(field.annotation) is list}
    values = {name: [storable(each) for each in request.query.getall(name)] for name in request.query}
    return {name: given if name in repeatable else given[0] for name, given in values.items()}


def _validated(shape: Any, value: object) -> Any:
    tag = value.get("type") if isinstance(value, dict) else None
    try:
        return _adapter(shape).validate_python(value)
    except ValidationError as error:
        raise Invalid(
            "bad_field", storable(explain(error, tags=(tag,) if isinstance(tag, str) else ()))
        ) from None


@cache
def _adapter(shape: Any) -> TypeAdapter[Any]:
    return TypeAdapter(shape)
