"""The rules for logging on to the desk and logging off."""

from collections.abc import Collection
from typing import Literal

from gateway.directive.commands import Name, Remark, Words
from gateway.errors import Invalid, RuleViolation
from gateway.profile.model import Profile
from gateway.util.model import Model


class ShiftCommand(Model):
    type: Literal["log_on", "ready", "not_ready", "log_off"]
    relief: Name | None = None
    briefing: Words | None = None
    reason: Remark | None = None


def check_relief(relief: str, colleagues: Collection[str]) -> None:
    if relief not in colleagues:
        raise Invalid("relief_not_on", f"{relief} is not logged on to your desk.")


def check_log_off(
    command: ShiftCommand, colleagues: Collection[str], open_sessions: int, profile: Profile
) -> str | None:
    """Refuses a log-off that would leave texts unattended, unless it has a reason.

    Returns the citation of the rule that the log-off departs from, if any.
    """
    if command.relief:
        check_relief(command.relief, colleagues)
    if not colleagues:
        code, rule, message = "no_relief", "relief", "Nobody else is logged on to the desk."
    elif open_sessions and not (command.relief and command.briefing):
        code, rule, message = (
            "no_briefing",
            "briefing",
            "You have open sessions. Name your relief and brief them.",
        )
    else:
        return None
    if not command.reason:
        raise RuleViolation(code, message, rule=profile.cite(rule), overridable=True)
    return profile.cite(rule)
