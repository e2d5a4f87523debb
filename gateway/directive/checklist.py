"""The questions that a session should have answered: the five Ws, and those of its playbooks."""

from gateway.directive.session import Session
from gateway.profile.model import Profile
from gateway.util.model import Model


class ChecklistItem(Model):
    question: str
    label: str
    preset: str
    rule: str
    asked: bool
    answer: str | None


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
        )
        for name, rule in rules.items()
    ]
