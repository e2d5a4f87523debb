"""Names of people and places, which say nothing of the language around them."""

import re

from gateway.basics.words import fold

_CAPITALISED = re.compile(r"(?<=[^\W\d_] )[A-Z][^\W\dA-Z_]+")
_WAY = "calle|avenida|camino|paseo|via|plaza|rancho|villa|vista|paso|rio|arroyo|loma|sierra|valle|monte"
_OF = "del|de las?|de los"
# English speakers across the Southwest live on streets like these.
_SPANISH_PLACE = re.compile(
    rf"\b(?:(?:el |la )?(?:{_WAY})(?: (?:{_OF}|de) \w+| real| verde| linda| grande)?|(?:{_OF}) (?:{_WAY})"
    r"|(?:san|santa) \w+"
    r"|(?:el|la|los|las) (?:centro|dorado|cajon|angeles|vegas|palmas|robles|brea|jolla|gatos))\b"
)


def without_names(text: str) -> str:
    """A capital inside a sentence marks a name, unless the whole text is written that way."""
    return _SPANISH_PLACE.sub(" ", fold(text if text.istitle() else _CAPITALISED.sub(" ", text)))
