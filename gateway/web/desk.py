"""The routes that show who is on the desk, and log dispatchers on and off."""

from aiohttp import web

from gateway.directive.shift import ShiftCommand
from gateway.service.presence import Presence, Seat
from gateway.util.model import Model
from gateway.web.context import USER, runtime_of


class DeskView(Model):
    dispatchers: list[Seat]  # in the user's agency only
    staffed: list[str]  # agencies with someone logged on, to warn of a transfer to an empty desk


def desk_view(presence: Presence, agency: str) -> DeskView:
    return DeskView(
        dispatchers=[seat for seat in presence.seats if seat.agency == agency],
        staffed=sorted({seat.agency for seat in presence.seats if not seat.gone}),
    )


async def desk(request: web.Request) -> DeskView:
    """Who is logged on."""
    presence = runtime_of(request).presence
    await presence.refresh()
    return desk_view(presence, request[USER].agency)


async def shift(request: web.Request, body: ShiftCommand) -> DeskView:
    """Logs on or off, or sets Not Ready."""
    presence, user = runtime_of(request).presence, request[USER]
    await presence.command(user, body)
    return desk_view(presence, user.agency)
