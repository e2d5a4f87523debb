"""Random commands, texts, timers and people, and what must hold through all of it."""

from contextlib import suppress

from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from gateway.directive.events import Record
from gateway.directive.evolve import replay
from gateway.directive.prompts.order import prompts
from gateway.directive.session import Delivery, Session
from gateway.errors import Rejection
from gateway.profile.load import shipped_profiles
from tests.support.call import PHOTO, Call, shipped
from tests.support.people import DAY, EVERYONE

# An ended session still learns what became of its messages and incidents, and has its follow-ups recorded.
AFTERMATH = {
    *("delivery_reported", "alarm_raised", "reply_dismissed", "media_copy_requested", "departed"),
    *(
        "step_added",
        "step_fell_due",
        "step_recorded",
        "incident_opened",
        "incident_linked",
        "playbook_started",
    ),
}
TEXTS = (
    st.sampled_from(["help", "STOP", "", "im hiding dont text", "im deaf", "idk", "hay un incendio"])
    | st.text()
)


@seed(911)
class Shift(RuleBasedStateMachine):
    @initialize(profile=st.sampled_from(shipped_profiles()), text=TEXTS)
    def first_text(self, profile, text):
        self.call = Call(text, profile=shipped(profile))
        self.texted = [text]

    @rule(text=TEXTS, attachments=st.sampled_from([(), PHOTO]))
    def caller_texts(self, text, attachments):
        call = self.call
        if call.is_open:
            call.text(text, attachments=attachments)
            self.texted.append(text)
        else:
            self.call = Call(
                text, profile=call.profile, previous=call.session, now=call.now, attachments=attachments
            )
            self.texted = [text]

    @rule(seconds=st.sampled_from([1, 30, 60, 1800]), on_desk=st.sets(st.sampled_from(EVERYONE)))
    def time_passes(self, seconds, on_desk):
        self.call.wait(seconds).on_desk(*on_desk)

    @precondition(lambda self: self.call.sent)
    @rule(status=st.sampled_from(Delivery), random=st.randoms(use_true_random=False))
    def carrier_reports(self, status, random):
        self.call.delivery(
            status, message=random.choice([each for each in self.call.replies if not each.held]).id
        )

    @rule(random=st.randoms(use_true_random=False))
    def people_give_commands(self, random):
        for _ in range(6):
            fields = random.choice(self.commands(random))
            holder = next((each for each in EVERYONE if each.name == self.call.dispatcher), DAY)
            by = holder if random.random() < 0.7 else random.choice(EVERYONE)
            with suppress(Rejection):
                self.call.do(fields.pop("type"), by, reason=random.choice([None, "Because"]), **fields)

    def commands(self, random):
        call, profile = self.call, self.call.profile
        incident = random.choice([each.id for each in call.incidents] or ["none"])
        code = random.choice(list(profile.type_codes))
        prompted = [
            action.command | ({"fields": dict.fromkeys(action.fields, "x")} if action.fields else {})
            for agency in call.agencies
            for prompt in prompts(call.session, profile, agency)
            for action in prompt.actions
            if action.command and action.command["type"] not in ("end", "mark_read")
        ]
        plain = ("accept", "take_over", "close", "send_nonresponse", "decline_transfer", "cancel_transfer")
        return [
            *prompted,
            *({"type": kind} for kind in plain),
            {"type": "send", "text": random.choice(["Where are you?", "idk"])},
            {"type": "mark", "silent": random.random() < 0.5},
            {"type": "hand_over", "to": "night", "briefing": "Yours"},
            {
                "type": "confirm_location",
                "text": "915 I St",
                "jurisdiction": random.choice([None, "Elk Grove"]),
            },
            {"type": "open_incident", "type_code": code, "how_received": random.choice([None, None, "9"])},
            {"type": "update_incident", "incident": incident, "type_code": code},
            {"type": "cancel_incident", "incident": incident, "notes": "No need"},
            {"type": "transfer", "agency": random.choice(list(profile.agencies))},
            {"type": "end", "seen": call.seq},
            {"type": "end", "seen": random.randint(0, call.seq)},
        ]

    def steps_of_the_log(self):
        """Each record, with the last one before it of every kind."""
        latest = {}
        for record in self.call.records:
            yield record, latest
            latest[record.event.type] = record

    @invariant()
    def no_text_is_refused_or_lost(self):
        assert [each.text for each in self.call.messages if each.direction == "in"] == self.texted

    @invariant()
    def only_its_dispatcher_ends_it_with_an_incident_and_every_text_seen(self):
        for record, latest in self.steps_of_the_log():
            if record.state == "ended" and "session_ended" not in latest:
                assert (record.event.type, record.actor) == ("session_ended", latest["taken"].actor)
                assert "incident_opened" in latest
                assert record.event.seen >= latest["text_received"].seq

    @invariant()
    def nothing_follows_the_end_but_its_aftermath(self):
        for record, latest in self.steps_of_the_log():
            if "session_ended" in latest:
                # Recording a relay by voice, even after the end, settles the advised incident's note.
                settles = record.event.type == "incident_changed" and latest["step_recorded"].at == record.at
                assert (record.state, record.event.type in AFTERMATH or settles) == ("ended", True), record

    @invariant()
    def every_incident_is_x(self):
        assert {incident.how_received for incident in self.call.incidents} <= {"X"}

    @invariant()
    def nothing_automatic_leaves_while_silent(self):
        for record, latest in self.steps_of_the_log():
            if record.event.type == "reply_queued" and "marked" in latest and latest["marked"].event.silent:
                assert record.event.held or record.actor.role != "system"
        if self.call.silent:
            assert not any(
                each.automatic and each.status == "queued" and not each.held for each in self.call.replies
            )

    @invariant()
    def an_open_session_always_says_what_is_next(self):
        assert not self.call.is_open or self.call.due(self.call.agency)

    def teardown(self):
        if call := getattr(self, "call", None):
            stored = [Record.model_validate_json(record.model_dump_json()) for record in call.records]
            assert replay(stored) == Session.model_validate_json(
                call.session.model_dump_json(exclude_defaults=True)
            )


TestShift = Shift.TestCase
TestShift.settings = settings(
    max_examples=50,
    stateful_step_count=30,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
