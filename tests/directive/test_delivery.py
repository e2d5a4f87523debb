import pytest

from gateway.directive.inputs import DeliveryReport, ReplyStopped, TranslationReport
from tests.support.call import PHOTO, Call


def test_a_failure_alarms_until_it_is_sent_again():
    call = Call.answered().delivery("failed", "The phone is off")
    assert (call.alarms, call.prompt("resend_failed").warning) == (("not_delivered",), "The phone is off")

    call.follow("resend_failed")

    assert (call.alarms, call.sent[0]) == ((), call.sent[1])


def test_a_late_delivery_settles_an_unknown_one():
    assert Call.answered().delivery("unknown").delivery("delivered").alarms == ()


def test_a_repeated_status_is_logged_once():
    assert len(Call.answered().delivery("sent").delivery("sent").events("delivery_reported")) == 1


def test_a_closing_that_fails_after_the_end_is_still_shown():
    call = Call.ended().delivery("failed")

    assert call.session.is_on_screen("police")
    assert call.follow("undelivered_after_end").due() == []


def test_a_held_message_that_had_already_left_is_shown_as_sent():
    call = Call(attachments=PHOTO).do("mark", silent=True).delivery("sent")

    assert len(call.sent) == 1


def test_a_long_session_forgets_settled_replies_but_never_a_failed_one():
    call = Call.answered().delivery("sent").do("send", text="Lost").delivery("failed")
    forgotten = call.replies[0].id
    for number in range(30):
        call.do("send", text=f"Message {number}").delivery("delivered")
    call.delivery("delivered", message=forgotten).delivery("sent", message=forgotten)

    assert (len(call.replies), call.replies[0].text) == (21, "Lost")
    assert call.messages[1].status == "delivered"


def test_a_closing_sent_again_has_the_corrected_address():
    call = Call.documented().do("close").delivery("failed").do("confirm_location", text="915 J St")
    assert call.refused("end", seen=call.seq).code == "not_closed"

    assert "915 J St" in call.follow("resend_failed").sent[-1]


def test_a_notice_stuck_behind_an_outage_is_dropped_once_it_is_untrue():
    call = Call().wait(60).delivery("queued", "The carrier cannot be reached").do("accept")

    assert (call.sent, call.due()) == ([], ["greet"])


def test_a_held_message_is_not_prompted_once_the_session_has_ended():
    call = Call.documented().do("mark", silent=True).text("", attachments=PHOTO)

    assert call.do("close").end().due() == []


@pytest.mark.parametrize("statuses", [("failed", "delivered"), ("delivered", "failed")])
def test_a_failure_stays_visible_beside_a_report_of_delivery(statuses):
    call = Call.answered()
    for status in statuses * 2:
        call.delivery(status, "The phone is off" if status == "failed" else None)

    message = call.messages[-1]
    assert (message.status, call.alarms, len(call.events("delivery_reported"))) == (
        "failed",
        ("not_delivered",),
        2,
    )
    assert message.detail.startswith("The phone is off. The carrier also reported it delivered")


def test_a_stuck_reply_alarms_once_and_is_no_nonresponse_until_it_leaves():
    call = Call.answered().do("send", text="Are you there?")
    for reply in call.replies * 2:
        call.report(DeliveryReport(message=reply.id, status="queued", detail="No carrier", overdue=True))
    call.text("hello?").do("mark_read", seen=call.seq).wait(540)
    assert (call.alarms, call.due()[0], len(call.events("alarm_raised"))) == (
        ("not_delivered",),
        "reply_stuck",
        1,
    )
    assert "send_nonresponse" not in call.due()

    for reply in call.replies:
        call.delivery("sent", message=reply.id)

    assert (call.alarms, "send_nonresponse" in call.wait(59).due()) == ((), False)
    assert "send_nonresponse" in call.wait(1).due()


def test_a_message_that_failed_after_leaving_stops_the_nonresponse_timer():
    assert "send_nonresponse" not in Call.answered().wait(30).delivery("failed").wait(60).due()


def test_withdrawing_a_queued_reply_takes_its_translation_and_no_other():
    call = Call.answered().do("send", text="Come out now")
    order = call.replies[-1].id
    call.report(TranslationReport(message=order, language="es", text="Salga ahora", english="Come out now"))

    assert len(call.do("dismiss", message=order).sent) == 1
    assert (call.messages[-1].detail, "send_held" in call.due()) == ("Withdrawn by day", False)


def test_a_reply_that_the_gate_stopped_is_held_and_says_why():
    call = Call.answered()
    stopped = ReplyStopped(message=call.replies[0].id, reason="Not now")

    assert (call.report(stopped).sent, call.prompt("send_held").warning) == ([], "Not now")
    assert call.report(stopped).messages[-1].detail == "It did not leave"


def test_the_unanswered_notice_is_not_sent_hours_late():
    call = Call().wait(3 * 3600)

    assert (call.alarms, call.replies) == (("unanswered",), ())
