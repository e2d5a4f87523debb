"""Transcripts leaving the gateway: one session's, or all that a search finds."""

import asyncio
import base64
from hashlib import sha256
from typing import Annotated, Any, Literal

from aiohttp import web
from pydantic import BaseModel, Field
from pydantic_core import to_json
from sqlalchemy import Connection

from gateway.audit import transcript as forms
from gateway.audit.agency_record import agency_records
from gateway.audit.search import Filter, Search, search
from gateway.audit.timeline import Entry
from gateway.directive.events import Record
from gateway.directive.session import Session
from gateway.errors import Damaged
from gateway.store.repositories import sessions
from gateway.views.session import SessionView, whole
from gateway.web.context import USER, answer, log_access, path_id, runtime_of
from gateway.web.endpoint import Returns

_SESSIONS_PER_CHUNK = 10
_STYLE_HASH = base64.b64encode(sha256(forms.PAGE_STYLE.encode()).digest()).decode()
_PAGE_POLICY = {"Content-Security-Policy": f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'"}


class Export(BaseModel):
    format: Literal["json", "csv", "html"] = "json"
    redact: bool = False
    mask: list[str] = Field(default=[], max_length=100)  # more to mask; give it once for each phrase


class BulkExport(Filter):
    format: Literal["csv", "jsonl"] = "csv"


class FullTranscript(SessionView, forms.Transcript):
    signed_off_by: str | None
    held: bool
    events: list[Record]


async def transcript(
    request: web.Request, query: Export
) -> Annotated[web.Response, Returns(FullTranscript | forms.Transcript, ("text/csv", "text/html"))]:
    """A session's timeline, compliance and verification. `redact` or any `mask` gives a redacted copy."""
    runtime, user = runtime_of(request), request[USER]
    session = await runtime.queries.session(user, path_id(request))
    masks = query.mask if query.redact or query.mask else None

    def render(connection: Connection) -> web.Response:
        (audited,) = agency_records(connection, session, [user.agency])
        done = forms.transcript(connection, runtime.database.chain, audited, masks)
        if query.format == "csv":
            return csv_file(f"session-{session.id}", forms.as_csv(done))
        if query.format == "html":
            return web.Response(text=forms.as_html(done), content_type="text/html", headers=_PAGE_POLICY)
        if done.redacted:
            return answer(done)
        review = {"signed_off_by": session.signed_off.get(user.agency), "held": user.agency in session.holds}
        view = whole(session, audited.records, runtime.profile, user.agency)
        return answer(FullTranscript(**dict(view) | dict(done) | review, events=audited.visible))

    return await runtime.database.read_snapshot(render)


async def found(
    request: web.Request, query: BulkExport
) -> Annotated[web.StreamResponse, Returns(media=("text/csv", "application/jsonl"))]:
    """The transcript of every session that a search finds."""
    runtime, agency = runtime_of(request), request[USER].agency
    await runtime.search_indexer.catch_up()

    def one(connection: Connection, session: Session) -> forms.Transcript:
        try:
            (audited,) = agency_records(connection, session, [agency])
        except Damaged as damage:
            return forms.unreadable(session, str(damage))
        return forms.transcript(connection, runtime.database.chain, audited, None)

    def render(connection: Connection, ids: list[str]) -> bytes:
        by_id = sessions.by_ids(connection, ids)
        done = [one(connection, by_id[each]) for each in ids if each in by_id]
        if query.format == "jsonl":
            return b"".join(to_json(each) + b"\n" for each in done)
        rows = ((each.id, each.caller, *dict(entry).values()) for each in done for entry in each.timeline)
        return forms.csv_rows(rows).encode()

    async def chunk(cursor: str | None) -> tuple[bytes, str | None]:
        wanted = Search(**query.model_dump(exclude={"format"}), cursor=cursor, limit=_SESSIONS_PER_CHUNK)
        page = await runtime.database.read_snapshot(search, agency, wanted)
        ids = [hit.id for hit in page.sessions]
        await asyncio.gather(*(log_access(request, "export", each, "") for each in ids))
        return await runtime.database.read_snapshot(render, ids), page.next

    content, cursor = await chunk(None)
    response = web.StreamResponse(headers=_save_as(f"sessions.{query.format}"))
    response.content_type = "text/csv" if query.format == "csv" else "application/jsonl"
    response.charset = "utf-8"
    await response.prepare(request)
    if query.format == "csv":
        await response.write(
            (forms.BOM + forms.csv_rows([("session", "caller", *Entry.model_fields)])).encode()
        )
    await response.write(content)
    try:
        while cursor:
            content, cursor = await chunk(cursor)
            await response.write(content)
    except Exception:
        # Too late for a status. A broken connection keeps half an export from passing for a whole one.
        if request.transport:
            request.transport.abort()
        raise
    return response


def csv_file(name: str, content: str) -> web.Response:
    return web.Response(text=content, content_type="text/csv", headers=_save_as(f"{name}.csv"))


def _save_as(name: str) -> dict[str, Any]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}
