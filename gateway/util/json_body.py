"""JSON as others send it, and the limits on it."""

import json
from typing import Any

from gateway.errors import Malformed
from gateway.util.text import storable

LARGEST_BODY = 256 * 1024
DEEPEST_NESTING = 32
_TOO_DEEP = f"The body is nested more than {DEEPEST_NESTING} deep."
# Bytes that are not UTF-8 and raw line breaks are the caller's text, so neither refuses it.
_decode = json.JSONDecoder(strict=False).decode


def read_json(body: bytes) -> Any:
    """Every string in the result can be stored."""
    try:
        value = _decode(body.decode(errors="replace").removeprefix("\ufeff"))
    except RecursionError:
        raise Malformed("bad_json", _TOO_DEEP) from None
    except ValueError as error:
        raise Malformed("bad_json", f"The body is not JSON: {error}.") from None
    is_plain = (
        b"\\u" not in body and b"\0" not in body and body.count(b"{") + body.count(b"[") <= DEEPEST_NESTING
    )
    return value if is_plain else _cleaned(value, DEEPEST_NESTING)


def _cleaned(value: Any, room: int) -> Any:
    if not isinstance(value, dict | list):
        return storable(value) if isinstance(value, str) else value
    if room == 0:
        raise Malformed("bad_json", _TOO_DEEP)
    if isinstance(value, list):
        return [_cleaned(each, room - 1) for each in value]
    return {storable(key): _cleaned(each, room - 1) for key, each in value.items()}
