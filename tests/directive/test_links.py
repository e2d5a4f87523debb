"""The rules for a session's SIP link."""

from datetime import timedelta

from gateway.directive.inputs import LinkReport, LinkTransferReport, LookupReport
from gateway.directive.link import CallData, Link
from gateway.location.place import CarrierLocation
from tests.support.call import START, Call
from tests.support.people import NIGHT

FIRST = CallData(dialog="a", started_at=START, transfers=("elk_grove", "fire"))
SECOND = FIRST.replace(dialog="b", started_at=START + timedelta(minutes=1))


def link(state, call=FIRST):
    return LinkReport(link=Link(call=call, state=state, reason=None if state == "up" else "It dropped"))


def transferred(agency="elk_grove"):
    return Call.answered(call=FIRST).do("transfer", agency=agency).report(LinkTransferReport(agency=agency))


def test_a_late_text_or_a_replaced_calls_news_does_not_change_the_link():
    call = Call.answered(call=FIRST).report(link("up", SECOND)).report(link("ended")).report(link("up"))
    assert (call.link.call, call.alarms) == (SECOND, ())

    call.report(link("ended", SECOND)).text("late", call=SECOND).text("", call=FIRST, placeholder=True)
    assert (call.link.state, call.alarms, len(call.events("text_received"))) == ("ended", ("link_lost",), 2)


def test_with_the_link_down_the_first_action_sends_help_and_never_texts():
    call = Call.heard("man with a gun at 915 I St", call=FIRST).report(link("lost")).press(6)

    assert (call.sent, [each.type_code for each in call.incidents] != [], call.is_open) == ([], True, True)
    assert (call.prompt("link_lost").warning, "CONTACT LOST" in call.cad_text) == ("It dropped", True)


def test_a_link_that_ends_after_the_closing_message_does_not_hold_up_the_end():
    call = Call.documented(call=FIRST).do("close").report(link("ended"))

    assert "link_ended" not in call.due()


def test_with_the_link_down_ending_takes_a_second_key():
    call = Call.documented(call=FIRST).report(link("ended"))

    assert [(each.label, each.deliberate) for each in call.prompt("close").actions] == [
        ("End without a text", True),
        ("Send closing", True),
    ]


def test_news_of_the_link_is_ignored_once_an_ended_session_has_nothing_left_to_send():
    call = Call.ended(call=FIRST).wait(0)

    assert call.report(link("ended")).link.state == "up"


def test_a_location_sent_in_mid_call_outranks_an_earlier_rebid():
    near, far = CarrierLocation(lat=38.5, lon=-121.5), CarrierLocation(lat=38.6, lon=-121.4)
    call = Call.answered(call=FIRST).report(LookupReport(location=far))

    assert call.report(link("up", FIRST.replace(location=near))).phone_location == near


def test_once_the_link_has_ended_a_transfer_takes_the_profiles_route():
    call = Call.answered(call=FIRST).report(link("ended")).do("transfer", agency="elk_grove")

    assert call.events("transfer_started")[0].route == "voice"


def test_with_no_word_from_the_provider_the_session_stays_ours_until_the_dispatcher_confirms():
    call = Call.answered(call=FIRST).do("transfer", agency="elk_grove")
    assert Call.answered(call=FIRST).refused("confirm_transfer").code == "no_transfer"
    call.report(LinkTransferReport(agency="elk_grove", trouble="No answer", uncertain=True)).wait(600)
    assert (call.state, "transfer_unanswered" in call.alarms) == ("transferring", True)
    assert all(each.deliberate for each in call.prompt("transfer_unanswered").actions[1:])

    call.do("confirm_transfer").do("end", NIGHT, seen=call.seq)
    assert (call.state, call.departures) == ("ended", [])
    assert "transferred to Elk Grove" in call.cad_text


def test_a_call_that_left_for_fire_is_documented_before_it_is_ended():
    call = transferred("fire").follow("left_by_link")

    assert call.prompt("left_by_link").actions[0].command == {"type": "end"}


def test_a_call_that_left_for_other_police_needs_no_incident_if_transfers_enter_none():
    call = Call.answered(call=FIRST)
    call.profile = call.profile.replace(policy=call.profile.policy.replace(advised_on_transfer=False))
    call.do("transfer", agency="elk_grove").report(LinkTransferReport(agency="elk_grove"))

    assert call.prompt("left_by_link").actions[0].command == {"type": "end"}
    assert call.end().incidents == ()


def test_a_failed_transfer_returns_and_a_success_that_comes_too_late_is_noted():
    call = Call.answered(call=FIRST).do("transfer", agency="elk_grove")
    for _ in range(2):
        call.report(LinkTransferReport(agency="elk_grove", trouble="Busy"))
    call.report(LinkTransferReport(agency="elk_grove"))

    assert (call.state, call.alarms) == ("locating", ("peer_lost",))
    assert "after all" in call.events("noted")[0].text


def test_a_caller_who_reaches_us_again_after_a_transfer_is_ours_again():
    call = transferred().report(link("ended")).text("hello?", call=SECOND)

    assert (call.state, call.alarms) == ("locating", ("peer_lost",))


def test_taking_back_a_call_whose_link_has_ended_says_that_replies_cannot_reach_it():
    assert transferred().report(link("ended")).do("cancel_transfer").alarms == ("link_lost",)


def test_an_ended_sessions_replies_do_not_follow_the_caller_to_a_new_call():
    call = Call.ended(call=FIRST).report(link("up", SECOND)).report(link("lost", SECOND))

    assert (call.link.call, call.link.state, len(call.events("link_changed"))) == (FIRST, "ended", 2)


def test_a_rebid_uses_the_location_uri_of_the_newest_call():
    call = Call.answered(call=FIRST.replace(location_uri="https://lis.example/first"))
    assert (Call.answered().location_uri, call.location_uri) == (None, "https://lis.example/first")

    call.report(link("up", SECOND.replace(location_uri="https://lis.example/second")))
    assert call.location_uri == "https://lis.example/second"
