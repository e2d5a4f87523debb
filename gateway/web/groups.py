"""The routes for a surge: the queue with its groups, and one command for many sessions."""

import asyncio
from typing import Annotated, Literal

from aiohttp import web
from pydantic import Field, StrictInt

from gateway.directive import commands as c
from gateway.errors import Rejection
from gateway.util.model import Model
from gateway.views.queue import Queue
from gateway.web.context import USER, runtime_of

_MOST_SESSIONS = 500
_Supervision = c.AcknowledgeAlarms | c.Overrule | c.Review


class SeenCommand(c.Command):
    """A command whose `seen` comes with each session."""

    type: Literal["end", "mark_read"]

    def for_session(self, seen: int) -> c.Command:
        return (c.End if self.type == "end" else c.MarkRead)(id=self.id, reason=self.reason, seen=seen)


class GroupMember(Model):
    id: c.Name
    seen: StrictInt = Field(ge=0)  # the last seq that the dispatcher has read


class GroupCommand(Model):
    sessions: list[GroupMember] = Field(min_length=1, max_length=_MOST_SESSIONS)
    command: Annotated[
        c.Accept | c.LinkIncident | c.Send | c.Close | SeenCommand | c.JoinGroup | _Supervision,
        Field(discriminator="type"),
    ]


class LeftOut(Model):
    session: str
    code: str
    message: str


class GroupOutcome(Model):
    done: list[str]
    left_out: list[LeftOut]


async def queue(request: web.Request) -> Queue:
    """The order to answer in, the groups, and the incidents that sessions could be linked to."""
    return await runtime_of(request).queue.read(request[USER].agency)


async def command(request: web.Request, body: GroupCommand) -> GroupOutcome:
    """Runs a command on each session by itself, and lists those whose own rules left them out."""
    commands, user = runtime_of(request).commands, request[USER]

    async def apply(session_id: str, seen: int) -> LeftOut | None:
        given = body.command
        own = given.for_session(seen) if isinstance(given, SeenCommand) else given
        try:
            await commands.apply(user, session_id, own, seen_in_group=seen)
        except Rejection as rejection:
            return LeftOut(session=session_id, code=rejection.code, message=str(rejection))
        return None

    seen = {each.id: each.seen for each in body.sessions}
    refusals = await asyncio.gather(*map(apply, seen, seen.values()))
    return GroupOutcome(
        done=[each for each, refusal in zip(seen, refusals, strict=True) if refusal is None],
        left_out=list(filter(None, refusals)),
    )
