"""The API's sessions: listing, reading and commanding them."""

from aiohttp import web
from pydantic import BaseModel, Field

from gateway.basics import phones
from gateway.basics.model import Model
from gateway.directive.commands import LONGEST_TEXT, AnyCommand, Name
from gateway.directive.events import TextReceived
from gateway.directive.reports import Attachment
from gateway.store import sessions
from gateway.views.reading import Draft, draft
from gateway.views.session import SessionSummary, SessionView, summary
from gateway.web.context import USER, centre_of, log_access, path_id


class Listing(BaseModel):
    caller: Name | None = None
    open: bool | None = None
    cursor: Name | None = None
    limit: int = Field(default=100, ge=1, le=500)


class Typed(Model):
    text: str = Field(max_length=LONGEST_TEXT)


class Sessions(Model):
    sessions: list[SessionSummary]
    next: str | None  # the `cursor` of the next page


class MessageAttachment(Attachment):
    message: str


class Attachments(Model):
    attachments: list[MessageAttachment]


async def index(request: web.Request, query: Listing) -> Sessions:
    """The agency's sessions, newest first."""
    centre, agency = centre_of(request), request[USER].agency
    found = await centre.database.read(
        sessions.page,
        agency,
        caller=query.caller and phones.normalise(query.caller),
        is_open=query.open,
        before=query.cursor,
        limit=query.limit + 1,
    )
    page = [summary(session, centre.profile, agency) for session in found[: query.limit]]
    return Sessions(sessions=page, next=page[-1].id if len(found) > query.limit else None)


async def show(request: web.Request) -> SessionView:
    """A session, with all its messages."""
    archive, user = centre_of(request).archive, request[USER]
    return await archive.view(user, await archive.session(user, path_id(request)))


async def command(request: web.Request, body: AnyCommand) -> SessionView:
    """Carries out a command, and gives the session after it."""
    centre, user = centre_of(request), request[USER]
    session = await centre.desk.command(user, path_id(request), body)
    if session.dispatcher != user.name:
        await log_access(request, "view", session.id, "in the answer to a command")
    return await centre.archive.view(user, session)


async def check_draft(request: web.Request, body: Typed) -> Draft:
    """A message's length and abbreviations, before it is sent."""
    return draft(body.text, centre_of(request).profile)


async def attachments(request: web.Request) -> Attachments:
    """The provider's references to the media that the caller tried to send."""
    archive = centre_of(request).archive
    records = await archive.records(await archive.session(request[USER], path_id(request)))
    texts = (record.event for record in records if isinstance(record.event, TextReceived))
    return Attachments(
        attachments=[
            MessageAttachment(message=text.message, **dict(each))
            for text in texts
            for each in text.received.attachments
        ]
    )
