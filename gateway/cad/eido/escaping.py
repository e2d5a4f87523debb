"""Escapes untrusted text for HTML and XML."""

import html
import re

# XML cannot hold most of these even escaped, and HTML forbids the rest.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def replace_forbidden(text: str) -> str:
    return _FORBIDDEN.sub("\N{REPLACEMENT CHARACTER}", text)


def escaped(text: str) -> str:
    return html.escape(replace_forbidden(text), quote=False)
