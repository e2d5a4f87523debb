from subprocess import CompletedProcess

import pytest
from faults import checks, drill

from tests.support.people import CALLER, OTHER_CALLER


def test_a_short_drill_with_every_kind_of_fault_finds_no_breach(postgresql_server):
    # This seed ends on the take-over, so the other faults' leases run out during the same wait.
    plan = drill.Plan(
        texts=500,
        call_length=6,
        faults=13,
        seed=132,
        nodes=2,
        fault_seconds=0.3,
        load_seconds=180,
        settle_seconds=60,
    )
    report = drill.run(plan, postgresql_server)

    assert {what: found for what, found in report.violations.items() if found} == {}
    assert set(report.faults.values()) == {1}
    assert report.totals["texts acknowledged"] == plan.texts
    assert report.totals["incidents acknowledged"] > 0
    assert report.totals["replies that the carrier accepted"] > 0
    for what in (
        "texts acknowledged over SIP",
        "texts resent in the same dialog",
        "dialogs resumed by the gateway's re-INVITE",
        "dialogs resumed by the provider's re-INVITE",
        "dialogs ended by the gateway's BYE",
        "replies that the SIP provider accepted",
    ):
        assert report.totals[what] > 0, what


class Run:
    """One call in which all went well, for a test to spoil."""

    def __init__(self):
        self.acknowledged = checks.Acknowledged(
            texts=[(CALLER, "help")],
            replies=[("s", "Where?"), ("s", "Who?")],
            incidents=["i"],
            delivered=["Where?"],
        )
        self.text = _message(1, "in", "help", "received")
        self.first, self.second = (
            _message(2, "out", "Where?", "delivered"),
            _message(3, "out", "Who?", "sent"),
        )
        self.messages = [self.text, self.first, self.second]
        self.incidents = [{"id": "i", "status": "entered"}]
        self.sessions = [
            {"id": "s", "caller": CALLER, "messages": self.messages, "incidents": self.incidents}
        ]
        self.carried = [{"id": text, "session": "s", "text": text} for text in ("Where?", "Who?")]
        self.entered = ["i"]

    def violations(self):
        return _found(checks.compare(self.acknowledged, self.sessions, self.carried, self.entered))


def _message(seq, direction, text, status):
    fields = {"id": text, "position": [seq, 0], "direction": direction, "text": text, "status": status}
    return fields | {"automatic": False, "held": False}


def _found(violations):
    return [what for what, found in violations.items() if found]


def test_a_sound_run_has_no_breach():
    assert Run().violations() == checks.still_queued(Run().sessions) == []


@pytest.mark.parametrize(
    ("breach", "spoil"),
    [
        ("texts lost", lambda run: run.messages.remove(run.text)),
        ("texts lost", lambda run: run.sessions[0].update(caller=OTHER_CALLER)),
        ("texts duplicated", lambda run: run.messages.append(run.text)),
        ("texts duplicated", lambda run: run.sessions.append(run.sessions[0] | {"messages": [run.text]})),
        ("incidents lost", lambda run: run.entered.clear()),
        ("incidents duplicated", lambda run: run.incidents.append({"id": "j", "status": "entered"})),
        ("replies sent twice", lambda run: run.carried.append(run.carried[-1])),
        ("replies sent twice", lambda run: run.carried.append(run.carried[-1] | {"id": "another"})),
        ("replies dropped silently", lambda run: run.carried.pop()),
        ("replies dropped silently", lambda run: (run.carried.pop(), run.messages.pop())),
        ("replies dropped silently", lambda run: (run.carried.pop(), run.second.update(held=True))),
        ("replies dropped silently", lambda run: run.messages.append(_message(4, "out", "Bye", "queued"))),
        ("sessions with replies out of order", lambda run: run.carried.reverse()),
        ("deliveries not shown", lambda run: run.first.update(status="sent")),
    ],
)
def test_each_breach_is_caught(breach, spoil):
    spoil(run := Run())
    assert run.violations() == [breach]


@pytest.mark.parametrize("status", ["failed", "unknown"])
def test_a_reply_that_never_went_is_no_breach_if_it_is_shown_so(status):
    run = Run()
    run.carried.pop()
    run.second["status"] = status
    assert run.violations() == []


@pytest.mark.parametrize(
    ("dialogs", "copies", "breaches"),
    [
        ("a", 2, ["texts duplicated"]),
        ("ab", 2, []),
        ("ab", 3, ["texts duplicated"]),
        ("ab", 0, ["texts lost"]),
    ],
)
def test_a_sip_text_may_be_stored_once_for_each_dialog_that_it_was_sent_in(dialogs, copies, breaches):
    run = Run()
    run.acknowledged.dialogs_tried[CALLER, "help"] = set(dialogs)
    run.messages[:1] = [run.text] * copies
    assert run.violations() == breaches


_WHERE, _WHO = (checks.SipEvent(CALLER, "a", 1, text, text) for text in ("Where?", "Who?"))
_BYE = checks.SipEvent(CALLER, "a", 3)


@pytest.mark.parametrize(
    ("events", "breaches"),
    [
        ([_WHERE, _WHO, _BYE], []),
        ([_WHERE, _BYE, _WHO._replace(dialog="b")], []),
        ([_WHERE, _BYE, _WHO], ["replies sent after a BYE"]),
        ([_WHERE, _WHO, _BYE._replace(at=1)], ["BYEs before a dispatcher ended the call"]),
        ([_WHERE, _WHO, _BYE._replace(caller=OTHER_CALLER)], ["BYEs before a dispatcher ended the call"]),
        ([_WHERE, _WHO, _WHO._replace(dialog="b")], ["replies sent twice"]),
        ([_WHO, _WHERE], ["sessions with replies out of order"]),
        ([_WHERE], ["replies dropped silently"]),
        ([_WHERE, _WHO._replace(caller=OTHER_CALLER)], ["replies dropped silently"]),
    ],
)
def test_each_breach_over_sip_is_caught(events, breaches):
    run = Run()
    run.acknowledged.ending_at[CALLER] = 2
    run.carried = checks.sip_replies(events, run.sessions)
    assert run.violations() + _found(checks.wrong_endings(run.acknowledged, events)) == breaches


def test_any_reply_to_a_caller_who_asked_for_silence_may_be_held():
    run = Run()
    run.messages.append(_message(4, "out", checks.SILENCE_TAG, "failed"))
    run.messages.append(_message(5, "out", "Bye", "queued") | {"held": True})
    assert run.violations() == checks.still_queued(run.sessions) == []


def test_what_is_left_in_the_queue_is_caught():
    run = Run()
    run.second["status"] = run.incidents[0]["status"] = "queued"
    assert checks.still_queued(run.sessions) == ["Who?", "i"]


@pytest.mark.parametrize(
    ("line", "leak"),
    [
        ('{"text": "zq17x he has a kn…"}', "a message's text"),
        ("could not store: he has a knife", "a message's text"),
        ("Authorization: Bearer hush", "a secret"),
        ('{"caller": "+19165550123"}', "a full phone number"),
        ("GET /api/v1/sessions?caller=%2B12015550199", "a full phone number"),
        ("From: <sip:+19165550123@tcc.example;user=phone>", "a full phone number"),
        ("from (916) 555-0123", "a full phone number"),
        ("from …0123 in session 0659a9165550123fe0", None),
    ],
)
def test_a_leak_in_the_log_is_caught(line, leak):
    found = _found(checks.leaks(f"listening\n{line}\n", ["he has a knife"], ["hush"]))
    assert found == ([f"log lines with {leak}"] if leak else [])


@pytest.mark.parametrize(
    ("status", "said", "verify_errors"),
    [(0, "Altered: 0.", []), (1, "session s: altered", ["session s: altered"]), (-9, "", ["exit -9"])],
)
def test_a_failed_verification_is_caught(status, said, verify_errors):
    assert checks.verify_errors(CompletedProcess([], status, said, "")) == verify_errors


@pytest.mark.parametrize(
    ("arrived_at", "breaches"),
    [
        (1, []),
        (4, ["after a request for silence"]),
        (60, ["past their expiry", "after a request for silence"]),
    ],
)
def test_an_ill_timed_reply_is_caught(arrived_at, breaches):
    acknowledged = checks.Acknowledged(queued_at={"Who?": 0}, silenced_at={"Who?": 2})

    assert _found(checks.ill_timed(acknowledged, [("Who?", arrived_at)])) == [
        f"replies sent {each}" for each in breaches
    ]
