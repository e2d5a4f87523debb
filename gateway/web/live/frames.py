"""The frames that the live feed sends, other than `SessionUpdate` and `Queue`."""

from datetime import datetime
from typing import Literal

from gateway.carriers.listening import LinkHealth
from gateway.util.model import Model
from gateway.views.queue import Queue
from gateway.views.session import SessionUpdate, SessionView
from gateway.web.desk import DeskView


class Snapshot(Model):
    type: Literal["snapshot"] = "snapshot"
    sessions: list[SessionView]
    desk: DeskView
    now: datetime
    links: list[LinkHealth] = []


class WholeSession(Model):
    type: Literal["session"] = "session"
    session: SessionView


class DeskChange(Model):
    type: Literal["desk"] = "desk"
    desk: DeskView


class Heartbeat(Model):
    type: Literal["heartbeat"] = "heartbeat"
    now: datetime
    expires_at: datetime  # of the sign-in
    links: list[LinkHealth] = []


class SpooledText(Model):
    at: datetime
    caller: str
    text: str
    attachments: int


class Outage(Model):
    """A database outage. The outage is over when `database_down` is false and `texts` is empty."""

    type: Literal["outage"] = "outage"
    database_down: bool = False
    texts: list[SpooledText] = []  # in this node's spool and not yet in the database
    omitted: int = 0


Frame = Snapshot | SessionUpdate | WholeSession | DeskChange | Heartbeat | Outage | Queue
