"""Escapes untrusted text for HTML, XML and event frames."""

import html
import re

# XML cannot hold most of these even escaped, and HTML forbids the rest.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# PhrSite's Ng911CadIfLib tells frames apart by searching their text for these words before "event".
_FRAME_NAMES = re.compile("terminate|subscribeResponse")


def replace_forbidden(text: str) -> str:
    return _FORBIDDEN.sub("\N{REPLACEMENT CHARACTER}", text)


def escaped(text: str) -> str:
    return html.escape(replace_forbidden(text), quote=False)


def hide_frame_names(json_text: str) -> str:
    """The same JSON value, spelled so that "he was terminated" is not taken for a `terminate` frame."""
    # The last letter is escaped because the first may be part of an escape: a tab, and then "erminate".
    return _FRAME_NAMES.sub(lambda name: f"{name[0][:-1]}\\u{ord(name[0][-1]):04x}", json_text)
