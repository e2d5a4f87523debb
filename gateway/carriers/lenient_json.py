"""Reads a provider's JSON leniently, so that a bad optional field does not lose the rest of the message."""

from datetime import datetime

from pydantic import AwareDatetime, TypeAdapter

from gateway.util.text import storable

_read_time = TypeAdapter(AwareDatetime).validate_python


def dig(value: object, *path: str | int) -> object:
    """The value at `path`, or None."""
    for step in path:
        if isinstance(step, int):
            value = next(iter(as_list(value)[step:]), None)
        else:
            value = value.get(step) if isinstance(value, dict) else None
    return value


def as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value] if value else []


def as_text(value: object) -> str:
    """Converts any value to a string, so that the dispatcher sees a message body of the wrong type."""
    return "" if value is None else storable(str(value))


def text_or_none(value: object) -> str | None:
    return storable(value) if isinstance(value, str) else None


def time_or_none(value: object) -> datetime | None:
    try:
        return _read_time(value)
    except ValueError:
        return None
