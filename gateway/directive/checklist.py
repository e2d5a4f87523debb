"""The questions that a session should have answered: the five Ws, and those of its playbooks."""

from gateway.directive.session import Session
from gateway.profile.model import Profile
from gateway.reading.natures import PLEA
from gateway.util.model import Model


class ChecklistItem(Model):
    question: str
    label: str
    preset: str
    rule: str
    asked: bool
    answer: str | None
    suggestion: str | None  # the caller's words that seem to answer it


def checklist(session: Session, profile: Profile) -> list[ChecklistItem]:
    rules = dict.fromkeys(profile.checklist, profile.cite("five_ws"))
    for name in session.playbooks:
        if playbook := profile.playbooks.get(name):
            rules |= dict.fromkeys(playbook.questions, playbook.rule or profile.default_rule)
    return [
        ChecklistItem(
            question=name,
            label=profile.questions[name].label,
            preset=f"ask_{name}",
            rule=profile.questions[name].rule or rule,
            asked=f"ask_{name}" in session.said,
            answer=session.answers.get(name),
            suggestion=_suggestion(name, session, profile),
        )
        for name, rule in rules.items()
    ]


def _suggestion(question: str, session: Session, profile: Profile) -> str | None:
    """The reply to the question, or else what the caller said about it unasked."""
    replies = [each for each in session.excerpts if each.answers == f"ask_{question}"]
    wanted = set(profile.questions[question].details)
    natures = profile.natures.keys() - {PLEA} if "nature" in wanted else set()
    unasked = [
        each
        for each in session.excerpts
        if wanted.intersection(each.details) or natures.intersection(each.cues)
    ]
    found = dict.fromkeys(each.text for each in (*unasked[:1], *unasked[-1:], *replies[-1:]))
    return "; ".join(found) or None
