"""The working state of one command or input: the events recorded so far, and the resulting session."""

from datetime import datetime
from functools import partial

from gateway.directive import events as e
from gateway.directive.actors import GATEWAY, Actor
from gateway.directive.evolve import evolve
from gateway.directive.session import ChildKind, PeerMessage, Session, Translation, child_id
from gateway.directive.states import State, Trigger, next_state
from gateway.directive.templates import for_caller
from gateway.errors import Invalid, RuleViolation
from gateway.profile.model import Profile
from gateway.reading.questions import is_a_question
from gateway.reading.sms_length import plain_punctuation
from gateway.util.word_frequency import fold

# The error code, rule and message for a trigger that is not allowed in each state.
_WRONG_STATE = {
    State.WAITING: ("not_answered", "answer", "Answer the session first."),
    State.TRANSFERRING: ("transferring", "transfer", "A transfer is pending. Cancel it first."),
    State.TRANSFERRED: ("transferred", "transfer", "Another agency has the session. Take it back first."),
    State.ENDED: ("ended", "end", "The session has ended. Only the caller can start a new one."),
}


class RuleContext:
    """A refusal discards every event recorded so far, so a rule may record first and check later."""

    def __init__(
        self, session: Session, actor: Actor, profile: Profile, now: datetime, reason: str | None = None
    ) -> None:
        self.session = session
        self.actor = actor
        self.profile = profile
        self.now = now
        self.reason = reason
        self.records: list[e.Record] = []
        self._state = session.state

    def transition(self, trigger: Trigger) -> None:
        """Follows the transition table. The events recorded from here on carry the new state."""
        state = next_state(self._state, trigger, verified=self.session.verified)
        if state is None:
            raise self.refusal(*_WRONG_STATE[self._state])
        self._state = state

    def transition_as_agency(self, trigger: Trigger) -> None:
        self.transition(trigger)
        if self.actor.agency != self.session.agency:
            owner = self.profile.agency_named(self.session.agency).name
            raise self.refusal("not_your_session", "end", f"The session is with {owner}.")

    def transition_as_dispatcher(self, trigger: Trigger) -> None:
        self.transition_as_agency(trigger)
        if self.actor.name != self.session.dispatcher:
            message = f"This is {self.session.dispatcher}'s session. A supervisor can take it over."
            raise self.refusal("not_your_session", "end", message)

    def transition_as_dispatcher_or_sender(self, trigger: Trigger) -> None:
        """Also lets an agency that transferred the session finish its work, without changing the state."""
        if self.actor.agency == self.session.agency:
            self.transition_as_dispatcher(trigger)
        else:
            self.transition(Trigger.WORK)

    def record(self, event: e.Event, actor: Actor | None = None) -> None:
        record = e.Record(
            seq=self.session.seq + 1, at=self.now, actor=actor or self.actor, state=self._state, event=event
        )
        self.records.append(record)
        self.session = evolve(self.session, record)

    def next_id(self, kind: ChildKind) -> str:
        return child_id(self.session.id, kind, self.session.seq + 1)

    def refusal(self, code: str, rule: str, message: str, *, citation: str | None = None) -> RuleViolation:
        """The error for a hard rule, which cannot be overridden."""
        return RuleViolation(code, message, rule=citation or self.profile.cite(rule))

    def require_reason(self, code: str, rule: str, message: str) -> None:
        """Enforces a soft rule: refuses a command with no reason, and otherwise records a departure."""
        citation = self.profile.cite(rule)
        if not self.reason:
            raise RuleViolation(code, message, rule=citation, overridable=True)
        self.record(e.Departed(code=code, rule=citation, reason=self.reason))

    def send_wording(
        self,
        wording: str,
        *,
        other_agency: str | None = None,
        automatic: bool = False,
        replaces: str | None = None,
        hold: bool = False,
        link: str | None = None,
    ) -> None:
        """Queues a message in the profile's wording. `automatic` means that no person chose to send it."""
        english = for_caller(wording, self.session, self.profile, other_agency)
        if english is None:
            label = self.profile.wordings[wording].label
            raise Invalid(
                "blank_unfilled", f"“{label}” needs a detail that is not known yet, such as the location."
            )
        reply = partial(self.reply, wording=wording, automatic=automatic, replaces=replaces, hold=hold)
        language, ending = self.session.foreign_language, f" {link}" if link else ""
        localized = for_caller(wording, self.session, self.profile, other_agency, translated=True)
        if language is None or localized is None:
            # A translator might change the link.
            reply(english + ending, to_translate=None if link else language)
            return
        reviewed = self.profile.languages[language].reviewed
        translation = Translation(language=language, english=english, by="agency" if reviewed else "model")
        if wording == "nonresponse":
            # A directive may mandate this message word for word, so the English is sent separately.
            reply(english)
            reply(localized, translation=translation)
        else:
            reply((localized if reviewed else f"{localized}\n{english}") + ending, translation=translation)

    def reply(
        self,
        text: str,
        wording: str | None = None,
        *,
        automatic: bool = False,
        replaces: str | None = None,
        translation: Translation | None = None,
        to_translate: str | None = None,
        peer: PeerMessage | None = None,
        hold: bool = False,
    ) -> None:
        preset, location = self.profile.wordings.get(wording or ""), self.session.location
        asks = preset.asks if preset else is_a_question(text)
        # A typed question that quotes the address is a read-back too.
        quotes_location = location is not None and fold(location.text.partition(",")[0]) in fold(text)
        queued = e.ReplyQueued(
            message=self.next_id("m"),
            text=plain_punctuation(text) or text,
            wording=wording,
            profile=self.profile.version,
            automatic=automatic,
            held=hold or (automatic and self.session.silent),
            asks=asks,
            names_location=quotes_location and (asks or wording == "closing"),
            replaces=replaces,
            translation=translation,
            to_translate=to_translate,
            peer=peer,
        )
        self.record(queued, GATEWAY if automatic else None)
