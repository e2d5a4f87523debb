"""A session as one timeline, for a spreadsheet or a printer."""

import csv
import io
from collections.abc import Iterator
from html import escape
from typing import NamedTuple
from zoneinfo import ZoneInfo

from gateway.basics import phones
from gateway.views.conversation import Message
from gateway.views.session import SessionView

PAGE_STYLE = (
    "body{font:14px system-ui,sans-serif;margin:2em}table{border-collapse:collapse;width:100%}"
    "td,th{border-bottom:1px solid #bbb;padding:.3em .6em;text-align:start;vertical-align:top}"
    "td{white-space:pre-wrap;unicode-bidi:plaintext}"
)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Entry(NamedTuple):
    seq: int
    time: str
    by: str
    kind: str
    text: str
    status: str


def as_csv(session: SessionView, zone: ZoneInfo) -> str:
    out = io.StringIO()
    out.write("\ufeff")  # without it, Excel misreads every script but Latin
    rows = ([_inert(str(cell)) for cell in entry] for entry in _timeline(session, zone))
    csv.writer(out).writerows([Entry._fields, *rows])
    return out.getvalue()


def as_html(session: SessionView, zone: ZoneInfo) -> str:
    title = escape(f"Text session {session.id} with {phones.spoken(session.caller)}")
    head = "".join(f"<th>{name.capitalize()}</th>" for name in Entry._fields)
    rows = "".join(
        f"<tr>{''.join(f'<td>{escape(str(cell))}</td>' for cell in entry)}</tr>"
        for entry in _timeline(session, zone)
    )
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f"<title>{title}</title><style>{PAGE_STYLE}</style>"
        f"<h1>{title}</h1><table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></html>"
    )


def _timeline(session: SessionView, zone: ZoneInfo) -> list[Entry]:
    entries = [
        *(
            (each.seq, each.at, each.by, each.direction, each.text, ", ".join(_fate(each)))
            for each in session.messages
        ),
        *((each.seq, each.at, each.by, each.type, each.text, "") for each in session.activity),
    ]
    return [
        Entry(seq, at.astimezone(zone).isoformat(" ", "seconds"), *rest) for seq, at, *rest in sorted(entries)
    ]


def _fate(message: Message) -> Iterator[str]:
    yield "held, never sent" if message.held else message.status
    if message.detail:
        yield message.detail
    if message.attachments:
        yield f"attachments: {message.attachments}"
    if message.part:
        yield f"part {message.part.index} of {message.part.count}"


def _inert(cell: str) -> str:
    """A spreadsheet would run a caller's text that looks like a formula."""
    return (
        f"'{cell}" if cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS) else cell
    )
