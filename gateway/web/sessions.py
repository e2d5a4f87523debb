"""The API's sessions: listing, reading and commanding them."""

from aiohttp import web
from pydantic import BaseModel, Field, TypeAdapter

from gateway.basics import phones
from gateway.basics.model import Model
from gateway.basics.text import storable
from gateway.directive.commands import LONGEST_TEXT, AnyCommand, Name
from gateway.directive.events import TextReceived
from gateway.store import sessions
from gateway.views.reading import draft
from gateway.views.session import summary
from gateway.web.context import USER, answer, body_of, centre_of, log_access, path_id, query_of


class Listing(BaseModel):
    caller: Name | None = None
    open: bool | None = None
    cursor: Name | None = None
    limit: int = Field(default=100, ge=1, le=500)


class Typed(Model):
    text: str = Field(max_length=LONGEST_TEXT)


_TYPED = TypeAdapter(Typed)
_LISTING = TypeAdapter(Listing)
_COMMAND: TypeAdapter[AnyCommand] = TypeAdapter(AnyCommand)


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
    if session.dispatcher != user.name:
        await log_access(request, "view", session.id, "in the answer to a command")
    return answer(await centre.archive.view(user, session))


async def check_draft(request: web.Request) -> web.Response:
    return answer(draft(storable((await body_of(request, _TYPED)).text), centre_of(request).profile))


async def attachments(request: web.Request) -> web.Response:
    centre, user = centre_of(request), request[USER]
    session = await centre.archive.session(user, path_id(request))
    texts = (
        record.event
        for record in await centre.archive.records(session)
        if isinstance(record.event, TextReceived)
    )
    found = [{"message": text.message, **dict(each)} for text in texts for each in text.received.attachments]
    return answer({"attachments": found})
