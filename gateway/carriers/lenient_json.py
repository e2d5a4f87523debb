"""A provider's JSON, read so that a bad optional field costs only itself."""

from datetime import datetime

from pydantic import AwareDatetime, TypeAdapter

from gateway.util.text import storable

_read_time = TypeAdapter(AwareDatetime).validate_python


def dig(value: object, *path: str | int) -> object:
    """What stands at the end of `path`, or None."""
    for step in path:
        if isinstance(step, int):
            value = next(iter(listed(value)[step:]), None)
        else:
            value = value.get(step) if isinstance(value, dict) else None
    return value


def listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [value] if value else []


def words(value: object) -> str:
    """Whatever stands where the text should, the dispatcher sees it."""
    return "" if value is None else storable(str(value))


def text_or_none(value: object) -> str | None:
    return storable(value) if isinstance(value, str) else None


def time_or_none(value: object) -> datetime | None:
    try:
        return _read_time(value)
    except ValueError:
        return None
