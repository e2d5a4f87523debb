"""The API's sessions: listing, reading, commanding and exporting them."""

import base64
from hashlib import sha256
from typing import Literal

from aiohttp import web
from pydantic import BaseModel, Field, TypeAdapter

from gateway.audit import transcript as transcripts
from gateway.basics import phones
from gateway.basics.model import Model
from gateway.basics.text import storable
from gateway.directive.commands import LONGEST_TEXT, AnyCommand, Name
from gateway.directive.decide import check_may_see_media
from gateway.directive.events import TextReceived
from gateway.store import sessions
from gateway.views.reading import draft
from gateway.views.session import summary, whole
from gateway.web.context import USER, answer, body_of, centre_of, path_id, query_of


class Listing(BaseModel):
    caller: Name | None = None
    open: bool | None = None
    cursor: Name | None = None
    limit: int = Field(default=100, ge=1, le=500)


class Export(BaseModel):
    format: Literal["json", "csv", "html"] = "json"


class Typed(Model):
    text: str = Field(max_length=LONGEST_TEXT)


_TYPED = TypeAdapter(Typed)
_LISTING = TypeAdapter(Listing)
_EXPORT = TypeAdapter(Export)
_COMMAND: TypeAdapter[AnyCommand] = TypeAdapter(AnyCommand)
_STYLE_HASH = base64.b64encode(sha256(transcripts.PAGE_STYLE.encode()).digest()).decode()


async def index(request: web.Request) -> web.Response:
    centre, agency, asked = centre_of(request), request[USER].agency, query_of(request, _LISTING)
    found = await centre.database.read(
        sessions.page,
        agency,
        caller=asked.caller and phones.normalise(asked.caller),
        is_open=asked.open,
        before=asked.cursor,
        limit=asked.limit + 1,
    )
    page = [summary(session, centre.profile, agency) for session in found[: asked.limit]]
    return answer({"sessions": page, "next": page[-1].id if len(found) > asked.limit else None})


async def show(request: web.Request) -> web.Response:
    archive, user = centre_of(request).archive, request[USER]
    return answer(await archive.view(user, await archive.session(user, path_id(request))))


async def command(request: web.Request) -> web.Response:
    centre, user = centre_of(request), request[USER]
    session = await centre.desk.command(user, path_id(request), await body_of(request, _COMMAND))
    return answer(await centre.archive.view(user, session))


async def check_draft(request: web.Request) -> web.Response:
    return answer(draft(storable((await body_of(request, _TYPED)).text), centre_of(request).profile))


async def attachments(request: web.Request) -> web.Response:
    centre, user = centre_of(request), request[USER]
    session = await centre.archive.session(user, path_id(request))
    check_may_see_media(user, centre.profile)
    texts = (
        record.event
        for record in await centre.archive.records(session)
        if isinstance(record.event, TextReceived)
    )
    found = [{"message": text.message, **dict(each)} for text in texts for each in text.received.attachments]
    return answer({"attachments": found})


async def transcript(request: web.Request) -> web.Response:
    centre, user = centre_of(request), request[USER]
    session = await centre.archive.session(user, path_id(request))
    records = await centre.archive.records(session)
    view = whole(session, records, centre.profile, user.agency)
    match query_of(request, _EXPORT).format:
        case "json":
            return answer({**dict(view), "events": records})
        case "csv":
            save_as = {"Content-Disposition": f'attachment; filename="session-{session.id}.csv"'}
            return web.Response(
                text=transcripts.as_csv(view, centre.profile.zone), content_type="text/csv", headers=save_as
            )
        case "html":
            policy = {"Content-Security-Policy": f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'"}
            return web.Response(
                text=transcripts.as_html(view, centre.profile.zone), content_type="text/html", headers=policy
            )
