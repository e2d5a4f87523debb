"""Rules for CAD incidents: type codes, priorities, links, answers and the playbooks that they start."""

from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.actors import GATEWAY
from gateway.directive.rule_context import RuleContext
from gateway.directive.rules.from_words import drop_steps_if_fire_knows
from gateway.directive.rules.safety_marks import set_marks
from gateway.directive.rules.steps import add_steps, procedure_of, record_done_steps
from gateway.directive.session import Incident
from gateway.directive.states import Trigger
from gateway.errors import Invalid
from gateway.profile.type_codes import TypeCode, canonical


class ResolvedLink(c.Command):
    """A `link_incident` command after the service has looked up the incident."""

    incident: Incident
    fire_knows_of: tuple[str, ...] = ()  # the natures of the first call, if Fire was told of it


def open_incident(ctx: RuleContext, command: c.OpenIncident) -> None:
    _check_may_document(ctx)
    _check_how_received(ctx, command.how_received, ctx.profile.policy.how_received)
    code = _usable_code(ctx, command.type_code)
    priority, explanation = _priority(ctx, code, command.priority)
    _enter(ctx, code, priority, _non_empty(command.notes, explanation))


def enter_advised(ctx: RuleContext, note: str) -> None:
    """One call gets one advised incident, so a second transfer adds to the first one's."""
    if not ctx.profile.policy.advised_on_transfer:
        return
    advised = ctx.profile.type_codes[ctx.profile.incidents.advised]
    for each in ctx.session.incidents_of(ctx.actor.agency):
        if each.type_code == advised.code and not (each.cancelled or each.linked):
            ctx.record(e.IncidentChanged(incident=each.replace(notes=(*each.notes, note))))
            return
    _enter(ctx, advised, advised.priority, (note,))


def _enter(ctx: RuleContext, code: TypeCode, priority: int | str | None, notes: tuple[str, ...]) -> None:
    incident = _new_incident(ctx, code).replace(priority=priority, notes=notes)
    ctx.record(e.IncidentOpened(incident=incident))
    _run_playbooks(ctx, incident)


def update_incident(ctx: RuleContext, command: c.UpdateIncident) -> None:
    incident = _own_incident(ctx, command.incident)
    _check_how_received(ctx, command.how_received, incident.how_received)
    changed, explanation = incident, None
    recoded = canonical(command.type_code or incident.type_code) != incident.type_code
    if recoded or command.priority not in (None, incident.priority):
        if incident.linked:
            raise Invalid("linked_incident", "Change the type or priority in the session that opened it.")
        code = _usable_code(ctx, command.type_code or incident.type_code)
        priority, explanation = _priority(ctx, code, command.priority)
        changed = incident.replace(type_code=code.code, definition=code.definition, priority=priority)
    changed = changed.replace(notes=incident.notes + _non_empty(command.notes, explanation))
    if changed == incident:
        raise Invalid("no_change", "Give a new type code, priority or note.")
    ctx.record(e.IncidentChanged(incident=changed))
    _run_playbooks(ctx, changed)


def cancel_incident(ctx: RuleContext, command: c.CancelIncident) -> None:
    incident = _own_incident(ctx, command.incident)
    if incident.linked:
        raise Invalid("linked_incident", "Another call reported this incident. Add a note instead.")
    # Check every playbook that was started, so that changing the type code cannot bypass the rule.
    for name in ctx.session.playbooks:
        playbook = ctx.profile.playbooks.get(name)
        if playbook and playbook.never_cancel:
            message = "A call of this kind is never cancelled. Add what the caller says as a note."
            raise ctx.refusal("never_cancelled", "document", message, citation=playbook.rule)
    cancelled = incident.replace(cancelled=True, notes=(*incident.notes, f"Cancelled: {command.notes}"))
    ctx.record(e.IncidentChanged(incident=cancelled))


def link_found(ctx: RuleContext, command: ResolvedLink) -> None:
    _check_may_document(ctx)
    if command.incident.cancelled:
        raise Invalid("cancelled_incident", "That incident was cancelled. Open a new one.")
    link(ctx, command.incident.replace(notes=(), trouble=None), command.fire_knows_of)
    drop_steps_if_fire_knows(ctx)


def link_by_number(ctx: RuleContext, command: c.LinkIncident) -> None:
    """Links to an incident number that this gateway has never seen, such as one from a voice call."""
    _check_may_document(ctx)
    if command.type_code is None:
        raise Invalid(
            "unknown_incident",
            f"Incident {command.incident} was not found here. If CAD has it, give its type code too.",
        )
    link(ctx, _new_incident(ctx, _listed_code(ctx, command.type_code)).replace(number=command.incident))


def record_answer(ctx: RuleContext, command: c.RecordAnswer) -> None:
    ctx.transition_as_dispatcher(Trigger.WORK)
    if command.question not in ctx.profile.questions:
        raise Invalid("unknown_question", f"There is no question {command.question!r}.")
    ctx.record(e.AnswerRecorded(question=command.question, text=command.text))


def _check_may_document(ctx: RuleContext) -> None:
    """Allows the session's dispatcher, or an agency that no longer has it but still owes an incident."""
    session, agency = ctx.session, ctx.actor.agency
    has_session = session.is_open and session.agency == agency
    incident_due = any(procedure_of(step, ctx.profile).done_by for step in session.due_steps(agency))
    if has_session or not incident_due:
        ctx.transition_as_dispatcher(Trigger.WORK)


def _check_how_received(ctx: RuleContext, asked: str | None, fixed: str) -> None:
    if asked not in (None, fixed):
        raise ctx.refusal("how_received", "how_received", f"A text's how-received is always {fixed}.")


def _own_incident(ctx: RuleContext, incident_id: str) -> Incident:
    ctx.transition_as_dispatcher_or_sender(Trigger.WORK)
    incident = ctx.session.incident(incident_id)
    if incident is None or incident.agency != ctx.actor.agency:
        raise Invalid("unknown_incident", "Your agency has no such incident in this session.")
    if incident.cancelled:
        raise Invalid("cancelled_incident", "That incident was cancelled. Open a new one.")
    return incident


def _listed_code(ctx: RuleContext, asked: str) -> TypeCode:
    code = ctx.profile.type_codes.get(canonical(asked))
    if code is None:
        fallback = ctx.profile.incidents.fallback
        message = f"{asked} is not a type code. Use {fallback} and give the nature of the call in the notes."
        raise ctx.refusal("unknown_type_code", "type_code", message)
    return code


def _usable_code(ctx: RuleContext, asked: str) -> TypeCode:
    code = _listed_code(ctx, asked)
    if code.restricted:
        message = code.comment or f"{code.code} is not entered at this desk."
        ctx.require_reason("restricted_code", "restricted_code", message)
    return code


def _priority(
    ctx: RuleContext, code: TypeCode, asked: int | str | None
) -> tuple[int | str | None, str | None]:
    """The priority, and the line of incident text that explains a change from the predefined one."""
    if asked in (None, code.priority):
        return code.priority, None
    priorities = ctx.profile.incidents.priority_values
    if asked not in priorities:
        listed = priorities if any(isinstance(each, str) for each in priorities) else sorted(priorities)
        raise Invalid("unknown_priority", f"The priorities are {', '.join(map(str, listed))}.")
    if code.priority is None:
        return asked, None
    ctx.require_reason(
        "priority_changed",
        "priority",
        f"{code.code} has priority {code.priority}. Give a reason for changing it.",
    )
    return asked, f"Priority changed from {code.priority} to {asked}: {ctx.reason}"


def _new_incident(ctx: RuleContext, code: TypeCode) -> Incident:
    # Each incident is an EIDO of its own, so only one can go under the call's id.
    is_first = all(each.linked for each in ctx.session.incidents)
    return Incident(
        id=ctx.next_id("i"),
        agency=ctx.actor.agency,
        type_code=code.code,
        definition=code.definition,
        priority=code.priority,
        how_received=ctx.profile.policy.how_received,
        opened_at=ctx.now,
        opened_by=ctx.actor.name,
        tracking_id=ctx.session.tracking_id if is_first else None,
    )


def link(ctx: RuleContext, incident: Incident, fire_knows_of: tuple[str, ...] = ()) -> None:
    if ctx.session.incident(incident.id):
        raise Invalid("already_linked", "This session already has that incident.")
    ctx.record(e.IncidentLinked(incident=incident.replace(linked=True), fire_knows_of=fire_knows_of))
    _run_playbooks(ctx, incident.replace(linked=True))


def _run_playbooks(ctx: RuleContext, incident: Incident) -> None:
    record_done_steps(ctx)
    # Playbooks belong to the profile's own agency. Other hosted desks run only those that mark a session
    # silent.
    own = incident.agency == ctx.profile.agency
    # A second texter needs the instructions too, but the notifications were already made for the first.
    notifies = own and not incident.linked
    for name, playbook in ctx.profile.playbooks_for(incident.type_code, incident.priority).items():
        if name in ctx.session.playbooks or not (own or playbook.silent):
            continue
        ctx.record(e.PlaybookStarted(playbook=name), GATEWAY)
        if playbook.silent:
            set_marks(ctx, silent=True, actor=GATEWAY)
        steps = [step for step in playbook.steps if notifies or ctx.profile.steps[step].lapses != "never"]
        add_steps(ctx, steps, name, rule=playbook.rule)

    code = ctx.profile.type_codes.get(incident.type_code)
    if code and code.combined and notifies and "combined_code" not in ctx.session.playbooks:
        ctx.record(e.PlaybookStarted(playbook="combined_code"), GATEWAY)
        add_steps(ctx, ctx.profile.triggers.combined_code, "combined_code")


def _non_empty(*notes: str | None) -> tuple[str, ...]:
    return tuple(note for note in notes if note)
