"""Checks a review command against the session's record, which the rules cannot see."""

from gateway.audit import reviews
from gateway.audit.agency_record import agency_records
from gateway.audit.compliance.card import card
from gateway.directive import commands as c
from gateway.directive.actors import Actor
from gateway.directive.rules.supervision import ResolvedOverrule
from gateway.directive.session import Session
from gateway.errors import Forbidden, Invalid
from gateway.store.unit_of_work import UnitOfWork

ReviewCommand = c.Review | c.Overrule | c.AcknowledgeFeedback


def resolve(uow: UnitOfWork, user: Actor, session: Session, command: ReviewCommand) -> c.Command:
    if isinstance(command, c.Review) and not command.share_with:
        return command
    if user.role != "supervisor" and not isinstance(command, c.AcknowledgeFeedback):
        raise Forbidden("supervisor_only", "Only a supervisor can do that.")
    (audited,) = agency_records(uow.sql, session, [user.agency])
    match command:
        case c.Overrule():
            titles = {finding.key: finding.title for finding in card(audited)}
            if command.finding not in titles:
                raise Invalid("unknown_finding", f"The findings' keys are {', '.join(titles)}.")
            return ResolvedOverrule(**dict(command), title=titles[command.finding])
        case c.Review() if command.share_with not in audited.dispatchers:
            had_it = ", ".join(audited.dispatchers) or "nobody"
            raise Invalid("not_their_session", f"Feedback is for a dispatcher who had the session: {had_it}.")
        case c.AcknowledgeFeedback():
            shared = (each.seq for each in reviews.feedback(audited) if each.to == user.name)
            if command.feedback not in shared:
                raise Invalid("unknown_feedback", "No such feedback was shared with you.")
    return command
