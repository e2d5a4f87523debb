"""Builds an EIDO's notes, which are HTML."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from gateway.cad.eido.escaping import escaped
from gateway.util import phones
from gateway.views.incident import Call, IncidentReport, Line


def summary(incident: IncidentReport) -> str:
    """An EIDO has no field for how a call was received, so the summary includes that."""
    lines = (*incident.text.split("\n"), f"How received: {incident.how_received}")
    return "".join(f"<p>{escaped(line)}</p>" for line in lines)


def do_not_call(call: Call, why: str) -> str:
    return f"<p><strong>DO NOT CALL {escaped(phones.spoken(call.caller))}.</strong> {escaped(why)}</p>"


def transcript(call: Call, zone: ZoneInfo) -> str:
    items = (f"<li>{' '.join(_parts(line, zone))}</li>" for line in call.transcript)
    return f"<p>Text-to-911 transcript, {escaped(phones.spoken(call.caller))}</p><ol>{''.join(items)}</ol>"


def _parts(line: Line, zone: ZoneInfo) -> Iterator[str]:
    yield f"<b>{line.at.astimezone(zone):%H:%M:%S} {escaped(line.by)}:</b>"
    yield _isolated_text(line.text)
    if line.translation:
        machine = ", by machine" if line.translation.by == "machine" else ""
        yield f"<i>[In English{machine}: {_isolated_text(line.translation.english)}]</i>"
    if line.attachments:
        yield f"<i>[Attachments not shown: {line.attachments}]</i>"
    if line.direction == "out":
        yield f"<i>[{line.status}]</i>"


def _isolated_text(text: str) -> str:
    """Wraps text in <bdi>, so that right-to-left text does not reorder the text around it."""
    return f"<bdi>{'<br>'.join(escaped(text).splitlines())}</bdi>"
