"""The dialogs that this node holds. Every change that a session should know of is reported from here."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field

from gateway.carriers.listening import DialogNews, Inbox
from gateway.carriers.sip.connection import Connection
from gateway.directive.inputs import LinkReport, LinkTransferReport
from gateway.directive.link import CallData, Link, LinkState
from gateway.sip import msrp
from gateway.sip.addresses import MsrpUri
from gateway.sip.chunks import Assembly
from gateway.sip.dialog import Dialog
from gateway.sip.messages import Ping, Request, Response
from gateway.sip.reports import SuccessReports
from gateway.sip.sdp import Stream
from gateway.util.listen_address import Address
from gateway.util.model import Model

SipConnection = Connection[Request | Response | Ping]
MsrpConnection = Connection[msrp.Request | msrp.Response]


class CallRecord(Model):
    """All that another node needs in order to take over a call. A field may be added but never changed."""

    caller: str
    data: CallData
    dialog: Dialog
    source: Address  # where the provider's last request came from
    transport: str
    stream: Stream | None = None  # None if the texts come as MESSAGE requests outside any dialog
    path: str = ""  # the gateway's MSRP URI
    sdp_version: int = 0
    by_message: bool = False  # the last text came as a MESSAGE, so replies can too
    referrals: dict[int, str] = {}  # the agency of each REFER that has no outcome yet, by its CSeq
    commanded: str | None = None  # the agency of a transfer command that is not confirmed yet


@dataclass(eq=False, slots=True)
class Call:
    record: CallRecord
    state: LinkState = "up"
    sip: SipConnection | None = None
    msrp: MsrpConnection | None = None
    last_sdp: bytes = b""
    pidf: str | None = None  # the location as it was sent, until a text has carried it into the record
    assemblies: dict[str, Assembly] = field(default_factory=dict)  # by Message-ID
    last_joined: Assembly | None = None  # the last stored text that came in several chunks
    was_interrupted: bool = False  # by a lost connection or a restart, so some chunks will never come
    needs_placeholder: bool = True  # no text has come, so no dispatcher may know of the call
    offering: bool = False  # the gateway's own re-INVITE is unanswered
    remote_cseq: int = 0  # the highest that the provider has used
    invite_cseq: int | None = None  # of the provider's last accepted INVITE
    answer_is_due: bool = False  # that INVITE had no offer, so its ACK will answer the gateway's
    offered_over: MsrpConnection | None = None  # the connection in use when the gateway made that offer
    reports: SuccessReports = field(default_factory=SuccessReports)
    may_move: bool = False  # there was a new offer, so a new MSRP connection may replace the one in use
    waiting_since: float | None = None  # for an MSRP connection
    opened_at: float = field(default_factory=time.monotonic)
    texted_at: float = 0
    active_at: float = field(default_factory=time.monotonic)

    @property
    def id(self) -> str:
        return self.record.data.dialog

    @property
    def session_id(self) -> str:
        return MsrpUri.parse(self.record.path).session_id

    def use_sip(self, connection: SipConnection | None) -> None:
        if self.sip:
            self.sip.users.discard(self.id)
        if connection:
            connection.users.add(self.id)
        self.sip = connection

    def use_msrp(self, connection: MsrpConnection | None) -> None:
        if self.msrp:
            self.msrp.users.discard(self.id)
        if connection:
            connection.users.add(self.id)
        self.msrp = connection


class Calls:
    def __init__(self, inbox: Inbox) -> None:
        self._inbox = inbox
        self.by_id: dict[str, Call] = {}
        self.by_session_id: dict[str, Call] = {}
        self._by_caller: dict[str, list[Call]] = {}  # oldest first

    def __len__(self) -> int:
        return len(self.by_id)

    def __iter__(self) -> Iterator[Call]:
        return iter(list(self.by_id.values()))

    def __contains__(self, call: Call) -> bool:
        return self.by_id.get(call.id) is call

    def of(self, caller: str) -> list[Call]:
        return list(self._by_caller.get(caller, ()))

    def add(self, call: Call) -> None:
        self.by_id[call.id] = call
        if call.session_id:
            self.by_session_id[call.session_id] = call
        self._by_caller.setdefault(call.record.caller, []).append(call)

    def update(self, call: Call, record: CallRecord) -> None:
        if record != call.record:
            call.record = record
            if call.state == "up":
                self.report(call, "up")

    def report(self, call: Call, state: LinkState, reason: str | None = None) -> None:
        if call not in self:
            return
        call.state, record = state, call.record
        saved = None if state == "ended" else record.model_dump_json()
        report = LinkReport(link=Link(call=record.data, state=state, reason=reason))
        self._inbox.report(DialogNews(record.caller, report, saved))
        if state == "ended":
            self.forget(call)
        if state != "up" and (others := [each for each in self.of(record.caller) if each.msrp]):
            self.report(others[-1], "up")  # an earlier dialog can still carry the replies

    def report_transfer(self, call: Call, agency: str, trouble: str | None) -> None:
        self._inbox.report(DialogNews(call.record.caller, LinkTransferReport(agency=agency, trouble=trouble)))

    def forget(self, call: Call) -> None:
        if call not in self:
            return
        call.use_sip(None)
        call.use_msrp(None)
        del self.by_id[call.id]
        self.by_session_id.pop(call.session_id, None)
        same_caller = self._by_caller[call.record.caller]
        same_caller.remove(call)
        if not same_caller:
            del self._by_caller[call.record.caller]
