"""Recognizes questions in a dispatcher's typed message."""

import re

_MARKS = re.compile(r"[?？؟]+")
_OPENER = r"(?:who|what|when|where|which|why|how|is|are|was|were|do you|does|did|can you|has|have you)\b"
_OPENS = re.compile(rf"\s*(?:{_OPENER}|tell (?:me|us)\b|describe\b)", re.IGNORECASE)
_JOINED = re.compile(rf"(?:^|[.!] )\s*{_OPENER}[^?.!]*(?:,| and) {_OPENER}", re.IGNORECASE)


def is_a_question(text: str) -> bool:
    return bool(_MARKS.search(text) or _OPENS.match(text))


def asks_several(text: str) -> bool:
    return len(_MARKS.findall(text)) > 1 or bool(_JOINED.search(text))
