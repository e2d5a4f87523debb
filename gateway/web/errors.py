"""Turns every failure into a JSON response of the form {"error": {"code", "message"}}."""

import asyncio
import logging

from aiohttp import web
from aiohttp.typedefs import Handler

from gateway.errors import (
    Damaged,
    DatabaseDown,
    Forbidden,
    Invalid,
    Malformed,
    NotFound,
    NotReady,
    PasswordRequired,
    Rejection,
    RuleViolation,
    TooManyRequests,
    Unauthenticated,
)
from gateway.spool import SpoolDown
from gateway.util.json_body import MAX_BODY_BYTES
from gateway.util.model import Model
from gateway.web.context import json_response

log = logging.getLogger(__name__)

_STATUSES = {
    Malformed: 400,
    Unauthenticated: 401,
    Forbidden: 403,
    NotFound: 404,
    Damaged: 409,
    Invalid: 422,
    TooManyRequests: 429,
    NotReady: 503,
}
_BODY_SECONDS = 10
_TOO_LARGE = f"The body is over {MAX_BODY_BYTES // 1024} KiB."


class Cause(Model):
    code: str
    message: str


class RuleCause(Cause):
    rule: str
    overridable: bool  # by a command that carries a `reason`


class Failure(Model):
    error: RuleCause | Cause


@web.middleware
async def error_middleware(request: web.Request, handler: Handler) -> web.StreamResponse:
    if (request.content_length or 0) > MAX_BODY_BYTES:
        return _error(413, "too_large", _TOO_LARGE)
    try:
        if not request.content.is_eof() and not await _body_arrives_in_time(request):
            return _error(408, "too_slow", f"The body took over {_BODY_SECONDS} seconds.")
        return await handler(request)
    except RuleViolation as violation:
        return json_response(
            Failure(
                error=RuleCause(
                    code=violation.code,
                    message=str(violation),
                    rule=violation.rule,
                    overridable=violation.overridable,
                )
            ),
            409,
        )
    except PasswordRequired as challenge:
        return _error(401, challenge.code, str(challenge), {"WWW-Authenticate": 'Basic realm="text911"'})
    except Rejection as rejection:
        return _error(_STATUSES[type(rejection)], rejection.code, str(rejection))
    except web.HTTPRequestEntityTooLarge:
        return _error(413, "too_large", _TOO_LARGE)
    except web.HTTPClientError as error:
        allowed = {"Allow": error.headers["Allow"]} if "Allow" in error.headers else {}
        return _error(error.status, error.reason.lower().replace(" ", "_"), f"{error.reason}.", allowed)
    except (web.RequestPayloadError, ConnectionError):
        return _error(400, "bad_body", "The body was truncated or incorrectly encoded.")
    except SpoolDown as error:
        log.error("A text was rejected because neither the database nor the spool is writable (%s)", error)
        return _error(503, "database_down", "The text could not be stored. Try again.")
    except DatabaseDown:
        return _error(503, "database_down", "The database is down. Try again.")
    except Exception:
        log.exception("A request to %s failed", request.match_info.route.resource)
        return _error(500, "internal", "Internal error. See the gateway's log.")


async def _body_arrives_in_time(request: web.Request) -> bool:
    try:
        async with asyncio.timeout(_BODY_SECONDS):
            await request.read()
    except TimeoutError:
        return False
    return True


def _error(status: int, code: str, message: str, headers: dict[str, str] | None = None) -> web.Response:
    response = json_response(Failure(error=Cause(code=code, message=message)), status)
    response.headers.update(headers or {})
    return response
