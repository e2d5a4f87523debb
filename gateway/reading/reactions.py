"""Recognizes a tapped reaction, which a phone sends as an SMS that quotes the original message."""

import re

_VERBS = "Liked|Loved|Disliked|Laughed at|Emphasized|Emphasised|Questioned|Removed an? [a-z ]+ from"
_REACTION = re.compile(
    rf'(?P<how>{_VERBS}|(?:Reacted )?[^\w\s"“]{{1,12}} to) ["“](?P<quoted>.+)["”]', re.DOTALL
)
# Android pads a reaction with invisible spaces; phones also curl quotes.
_PLAIN = str.maketrans({"\u200a": None, "\u200b": None, "\u200c": None, "’": "'", "‘": "'"})


def reaction_to(text: str, reply: str) -> str | None:
    """How the caller reacted, such as "Liked", if `text` is a reaction to the message `reply`."""
    match = _REACTION.fullmatch(text.translate(_PLAIN).strip())
    if match is None:
        return None
    quoted, reply = match["quoted"].strip(), reply.translate(_PLAIN).strip()
    shortened = quoted.endswith("…") and reply.startswith(quoted.removesuffix("…"))
    return match["how"].removesuffix(" to") if quoted == reply or shortened else None
