"""Makes location links, and finds the session that a link's token belongs to."""

import secrets
from datetime import datetime
from hashlib import sha256
from string import ascii_letters, digits

from gateway.directive.actors import CALLER
from gateway.directive.commands import SendLocationLink
from gateway.directive.inputs import GpsFailureReport, SharedPosition
from gateway.directive.rules.location_link import ResolvedLocationLink
from gateway.directive.session import Session
from gateway.errors import NotFound
from gateway.service.rule_runner import RuleRunner
from gateway.store.unit_of_work import UnitOfWork, receipt_key

PAGE_PATH = "/l"
_TOKEN_CHARS = 22  # 130 bits, in characters that every phone keeps as part of a link


def create(
    uow: UnitOfWork, session: Session, command: SendLocationLink, base_url: str
) -> ResolvedLocationLink:
    token = "".join(secrets.choice(ascii_letters + digits) for _ in range(_TOKEN_CHARS))
    uow.add_receipt(_key(token), session.id)
    # A browser never sends what follows the #, so the token reaches no proxy's log and no link preview.
    return ResolvedLocationLink(**dict(command), url=f"{base_url}{PAGE_PATH}#{token}")


def visit(
    uow: UnitOfWork,
    rules: RuleRunner,
    token: str,
    report: SharedPosition | GpsFailureReport | None,
    now: datetime,
) -> Session:
    session_id = uow.receipt(_key(token))
    session = uow.session(session_id) if session_id else None
    if session is None or not session.is_open:
        raise NotFound("link_ended", "This link no longer works.")
    if report:
        rules.apply(uow, session.id, report, CALLER, now)
    return session


def _key(token: str) -> str:
    return receipt_key("location_link", sha256(token.encode()).hexdigest())
