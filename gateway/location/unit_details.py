"""Finds the details that responders need on arrival: building, apartment, floor and gate code."""

import re
from collections.abc import Iterator

from gateway.location import vocabulary as v
from gateway.util.word_frequency import fold

# A letter that is also a word counts only where the phrase ends.
_NAME = (
    r"\.? ?(?:(?:is|es|number|numero|no|#)\.? ?)?#?"
    r"([a-z]?-?\d{1,5}-?[a-z]?\b|(?<= )[b-hj-mo-tvwz]\b(?!')|(?<= )[a-z](?= *(?:[,.!]|$)))"
)
_ORDINAL = "|".join((r"\d{1,3}(?:st|nd|rd|th|er|do|o)", *v.ORDINALS, "primer", "segundo", "tercer", "cuarto"))
_FLOOR_NUMBERS = v.ORDINALS | {"primer": 1, "segundo": 2, "tercer": 3, "cuarto": 4}
_CORRECTION = re.compile(r"\b(?:sorry|i mean|i meant|actually|oops|perdon|digo)\b")
_PATTERNS = {
    label: re.compile(pattern)
    for label, pattern in {
        "Gate code": r"\b(?:(?:gate|door|entry) ?code|code|gate|codigo(?: del? (?:la )?p\w+)?|clave)"
        r"[ :]*(?:(?:is|es) )?([#*]?\d{3,8}[#*]?)",
        "Bldg": rf"\b(?:bldg|bld|building|edificio){_NAME}",
        "Apt": rf"(?:\b(?:apt|appt|app?artment|apto|depto|dpto|apartamento|departamento){_NAME})",
        "Unit": rf"\b(?:unit|unidad){_NAME}|# ?([a-z]?\d{{1,4}}[a-z]?)\b",
        "Suite": rf"\b(?:suite|ste){_NAME}",
        "Room": rf"\b(?:room|rm|habitacion){_NAME}",
        "Space": rf"\b(?:space|spc|trailer){_NAME}",
        "Floor": rf"\b({_ORDINAL}) (?:floor|flr|fl|piso)\b"
        r"|\b(?:floor|piso) (\d{1,3})\b(?! ?(?:min|hour|hr))",
    }.items()
}


def find_details(text: str, *, outside: tuple[int, int] = (0, 0)) -> tuple[str, ...]:
    """`outside` is the span of the address, whose house number must not be read as an apartment."""
    folded, taken = fold(text), [outside]
    correction_at = max((match.start() for match in _CORRECTION.finditer(folded)), default=0)
    first, second = folded[:correction_at], " " * correction_at + folded[correction_at:]
    return merged(*(tuple(detail for _, detail in sorted(_details(part, taken))) for part in (first, second)))


def merged(old: tuple[str, ...], new: tuple[str, ...]) -> tuple[str, ...]:
    """A new detail replaces an old one of the same kind, and is added to those of other kinds."""
    return tuple({detail.rpartition(" ")[0]: detail for detail in (*old, *new)}.values())


def _details(folded: str, taken: list[tuple[int, int]]) -> Iterator[tuple[int, str]]:
    for label, pattern in _PATTERNS.items():
        for match in pattern.finditer(folded):
            group = match.lastindex or 0
            if not any(start < match.end(group) and match.start(group) < end for start, end in taken):
                taken.append(match.span())
                value = match[group]
                if label == "Floor":
                    value = str(_FLOOR_NUMBERS.get(value) or re.sub(r"\D", "", value))
                yield match.start(), f"{label} {value.upper()}"
                break
