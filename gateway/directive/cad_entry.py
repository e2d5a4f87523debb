"""Whether an agency must still enter a call in CAD."""

from gateway.directive.session import Session
from gateway.profile.model import Profile


def is_between_police(session: Session, to: str, profile: Profile) -> bool:
    """Only such a transfer enters an advised incident. For any other, the dispatcher chooses a type code."""
    return profile.agency_named(session.agency).kind == profile.agency_named(to).kind == "police"


def is_owed(session: Session, profile: Profile, agency: str) -> bool:
    """An agency whose transfers enter no advised incident is not made to enter one by hand."""
    if session.incidents_of(agency):
        return False
    passed_to = session.transfer.to if session.transfer and session.left_by_link else session.relayed_to
    if passed_to is None or profile.policy.advised_on_transfer:
        return True
    return not is_between_police(session, passed_to, profile)
