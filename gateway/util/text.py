"""Text made safe to store, or fit to show."""

import re

# PostgreSQL refuses NUL, and half an emoji has no UTF-8 form.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def storable(text: str) -> str:
    """The text, with each character that a database can't hold visibly replaced."""
    return _UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def in_words(name: str) -> str:
    """A name such as call_for_service, as a label."""
    return name.replace("_", " ").capitalize()
