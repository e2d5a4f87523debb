"""What CAD says of an incident, and entering one by hand."""

from gateway.directive.inputs import CadReport, CadUpdate, ChangedSinceEntry, IncidentElsewhere
from gateway.directive.rules.incidents import ResolvedLink
from tests.support.call import Call
from tests.support.people import DAY, FIRE, NIGHT


def cad(call, kind=CadReport, **more):
    return call.report(kind(incident=call.incidents[0].id, **more))


def by_hand(call, by=DAY, **more):
    return call.do("enter_by_hand", by, incident=call.incidents[0].id, **more)


def linked_to(call):
    return Call.answered(previous=call.session).report(ResolvedLink(id="c", incident=call.incidents[0]), DAY)


def test_progress_only_goes_forward_and_the_callbacks_number_wins():
    call = cad(Call.documented(), number="unnumbered")
    cad(call, CadUpdate, number="SA-1", progress="on_scene")
    cad(cad(call, CadUpdate, number="SA-0", progress="dispatched"), number="SA-2")

    assert (call.incidents[0].number, call.incidents[0].progress) == ("SA-1", "on_scene")


def test_a_colleague_can_enter_it_by_hand_after_the_end_and_it_leaves_the_screen():
    call = by_hand(cad(Call.ended(), trouble="Down"), NIGHT, number="SA-7")

    assert (call.incidents[0].number, call.is_on_screen("police")) == ("SA-7", False)


def test_only_its_agency_enters_by_hand_and_only_what_cad_lacks():
    call = Call.documented()
    incident = call.incidents[0].id

    assert call.refused("enter_by_hand", FIRE, incident=incident).code == "unknown_incident"
    assert linked_to(call).refused("enter_by_hand", incident=incident).code == "linked_incident"
    assert cad(call, number="SA-1").refused("enter_by_hand", incident=incident).code == "already_entered"


def test_a_linked_session_stops_waiting_once_it_is_entered_by_hand():
    opener = Call.documented()
    linked = cad(linked_to(opener), trouble="Down")

    assert not linked.report(IncidentElsewhere(incident=by_hand(opener).incidents[0])).incidents[0].awaits_cad


def test_a_change_after_entry_by_hand_is_prompted_until_it_is_typed_in_too():
    call = cad(by_hand(Call.documented(), number="SA-7"), ChangedSinceEntry)

    assert "cad_by_hand" not in call.follow("cad_by_hand").due()
    assert call.incidents[0].number == "SA-7"


def test_a_try_that_was_under_way_and_got_through_is_a_warning_of_a_duplicate():
    call = cad(by_hand(Call.documented(), number="SA-7"), trouble="Down")
    assert call.incidents[0].trouble is None

    cad(cad(cad(call, number="SA-8"), ChangedSinceEntry), ChangedSinceEntry)
    warning = call.prompt("cad_by_hand").warning
    assert (warning.count("as SA-8"), warning.count("has changed")) == (1, 1)
