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
