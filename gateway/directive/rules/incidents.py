"""CAD incidents: type codes, priorities, links, answers and the playbooks that they start."""

from gateway.basics.errors import Invalid
from gateway.directive import commands as c
from gateway.directive import events as e
from gateway.directive.actors import GATEWAY
from gateway.directive.rules.marks import set_marks
from gateway.directive.rules.steps import add_steps, procedure_of, record_done_steps
from gateway.directive.session import HOW_RECEIVED, Incident
from gateway.directive.states import Trigger
from gateway.directive.turn import Turn
from gateway.profile.type_codes import TypeCode, canonical


class FoundLink(c.Command):
    """`link_incident`, once the desk has looked the incident up."""

    incident: Incident


def open_incident(turn: Turn, command: c.OpenIncident) -> None:
    _check_may_document(turn)
    _check_how_received(turn, command.how_received)
    code = _usable_code(turn, command.type_code)
    priority, explanation = _priority(turn, code, command.priority)
    _enter(turn, code, priority, _present(command.notes, explanation))


def enter_advised(turn: Turn, note: str) -> None:
    advised = turn.profile.type_codes[turn.profile.incidents.advised]
    _enter(turn, advised, advised.priority, (note,))


def _enter(turn: Turn, code: TypeCode, priority: int | None, notes: tuple[str, ...]) -> None:
    incident = _new_incident(turn, code).but(priority=priority, notes=notes)
    turn.record(e.IncidentOpened(incident=incident))
    _follow_up(turn, incident)


def update_incident(turn: Turn, command: c.UpdateIncident) -> None:
    incident = _own_incident(turn, command.incident)
    _check_how_received(turn, command.how_received)
    changed, explanation = incident, None
    recoded = canonical(command.type_code or incident.type_code) != incident.type_code
    if recoded or command.priority not in (None, incident.priority):
        if incident.linked:
            raise Invalid("linked_incident", "Change the type or priority in the session that opened it.")
        code = _usable_code(turn, command.type_code or incident.type_code)
        priority, explanation = _priority(turn, code, command.priority)
        changed = incident.but(type_code=code.code, definition=code.definition, priority=priority)
    changed = changed.but(notes=incident.notes + _present(command.notes, explanation))
    if changed == incident:
        raise Invalid("no_change", "Give a new type code, priority or note.")
    turn.record(e.IncidentChanged(incident=changed))
    _follow_up(turn, changed)


def cancel_incident(turn: Turn, command: c.CancelIncident) -> None:
    incident = _own_incident(turn, command.incident)
    if incident.linked:
        raise Invalid("linked_incident", "Another call reported this incident. Add a note instead.")
    # Every playbook that the session has started counts, or recoding would be a way round.
    for name in turn.session.playbooks:
        playbook = turn.profile.playbooks.get(name)
        if playbook and playbook.never_cancel:
            message = "A call of this kind is never cancelled. Add what the caller says as a note."
            raise turn.refusal("never_cancelled", "document", message, citation=playbook.rule)
    cancelled = incident.but(cancelled=True, notes=(*incident.notes, f"Cancelled: {command.notes}"))
    turn.record(e.IncidentChanged(incident=cancelled))


def link_found(turn: Turn, command: FoundLink) -> None:
    _check_may_document(turn)
    if command.incident.cancelled:
        raise Invalid("cancelled_incident", "That incident was cancelled. Open a new one.")
    _link(turn, command.incident.but(notes=(), trouble=None))


def link_by_number(turn: Turn, command: c.LinkIncident) -> None:
    """A number that this gateway has never seen: a voice call's incident, say."""
    _check_may_document(turn)
    if command.type_code is None:
        raise Invalid(
            "unknown_incident",
            f"No incident {command.incident} is known here. If CAD has it, give its type code too.",
        )
    _link(turn, _new_incident(turn, _listed_code(turn, command.type_code)).but(number=command.incident))


def record_answer(turn: Turn, command: c.RecordAnswer) -> None:
    turn.pull_for_dispatcher(Trigger.WORK)
    if command.question not in turn.profile.questions:
        raise Invalid("unknown_question", f"There is no question {command.question!r}.")
    turn.record(e.AnswerRecorded(question=command.question, text=command.text))


def _check_may_document(turn: Turn) -> None:
    """Its dispatcher may, and so may an agency that no longer holds it but still owes an incident."""
    session, agency = turn.session, turn.actor.agency
    holds_it = session.is_open and session.agency == agency
    owes_one = any(procedure_of(step, turn.profile).done_by for step in session.due_steps(agency))
    if holds_it or not owes_one:
        turn.pull_for_dispatcher(Trigger.WORK)


def _check_how_received(turn: Turn, asked: str | None) -> None:
    if asked not in (None, HOW_RECEIVED):
        raise turn.refusal("how_received", "how_received", f"A text's how-received is always {HOW_RECEIVED}.")


def _own_incident(turn: Turn, incident_id: str) -> Incident:
    turn.pull_for_dispatcher_or_sender(Trigger.WORK)
    incident = turn.session.incident(incident_id)
    if incident is None or incident.agency != turn.actor.agency:
        raise Invalid("unknown_incident", "Your agency has no such incident in this session.")
    if incident.cancelled:
        raise Invalid("cancelled_incident", "That incident was cancelled. Open a new one.")
    return incident


def _listed_code(turn: Turn, asked: str) -> TypeCode:
    code = turn.profile.type_codes.get(canonical(asked))
    if code is None:
        fallback = turn.profile.incidents.fallback
        message = f"{asked} is not a type code. Use {fallback} and give the nature of the call in the notes."
        raise turn.refusal("unknown_type_code", "type_code", message)
    return code


def _usable_code(turn: Turn, asked: str) -> TypeCode:
    code = _listed_code(turn, asked)
    if code.restricted:
        message = code.comment or f"{code.code} is not entered at this desk."
        turn.need_reason("restricted_code", "restricted_code", message)
    return code


def _priority(turn: Turn, code: TypeCode, asked: int | None) -> tuple[int | None, str | None]:
    """The priority, and the line of incident text that explains a change from the predefined one."""
    if asked in (None, code.priority):
        return code.priority, None
    priorities = [priority.value for priority in turn.profile.incidents.priorities]
    if asked not in priorities:
        raise Invalid("unknown_priority", f"The priorities are {', '.join(map(str, sorted(priorities)))}.")
    if code.priority is None:
        return asked, None
    turn.need_reason(
        "priority_changed", "priority", f"{code.code} has priority {code.priority}. Say why it differs."
    )
    return asked, f"Priority changed from {code.priority} to {asked}: {turn.reason}"


def _new_incident(turn: Turn, code: TypeCode) -> Incident:
    return Incident(
        id=turn.next_id("i"),
        agency=turn.actor.agency,
        type_code=code.code,
        definition=code.definition,
        priority=code.priority,
        opened_at=turn.now,
        opened_by=turn.actor.name,
    )


def _link(turn: Turn, incident: Incident) -> None:
    if turn.session.incident(incident.id):
        raise Invalid("already_linked", "This session already has that incident.")
    turn.record(e.IncidentLinked(incident=incident.but(linked=True)))
    _follow_up(turn, incident.but(linked=True))


def _follow_up(turn: Turn, incident: Incident) -> None:
    record_done_steps(turn)
    # Playbooks are the profile's own agency's procedures. A desk it hosts takes only those for safety.
    own = incident.agency == turn.profile.agency
    # A second texter needs the advice too, but the notifications were made for the first.
    notifies = own and not incident.linked
    for name, playbook in turn.profile.playbooks_for(incident.type_code, incident.priority).items():
        if name in turn.session.playbooks or not (own or playbook.silent):
            continue
        turn.record(e.PlaybookStarted(playbook=name), GATEWAY)
        if playbook.silent:
            set_marks(turn, silent=True, actor=GATEWAY)
        steps = [step for step in playbook.steps if notifies or turn.profile.steps[step].lapses != "never"]
        add_steps(turn, steps, name, rule=playbook.rule)

    code = turn.profile.type_codes.get(incident.type_code)
    if code and code.combined and notifies and "combined_code" not in turn.session.playbooks:
        turn.record(e.PlaybookStarted(playbook="combined_code"), GATEWAY)
        add_steps(turn, turn.profile.triggers.combined_code, "combined_code")


def _present(*notes: str | None) -> tuple[str, ...]:
    return tuple(note for note in notes if note)
