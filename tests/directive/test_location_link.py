from gateway.directive.inputs import GpsFailureReport, LookupReport, SharedPosition
from gateway.directive.rules.location_link import ResolvedLocationLink
from gateway.location.place import CarrierLocation, Point
from tests.support.call import Call
from tests.support.people import DAY


def north(meters, radius_m=10):
    return CarrierLocation(
        **Point(38.58, -121.49).moved(north_m=meters, east_m=0)._asdict(), radius_m=radius_m
    )


def test_the_link_follows_the_words_once_in_the_callers_language():
    call = Call.answered().do("set_language", language="es")

    call.report(ResolvedLocationLink(id="1", url="https://x.example/l#abc"), DAY)

    assert call.sent[-1].startswith("Si es seguro")
    assert call.sent[-1].split("us: ")[1] == "https://x.example/l#abc"


def test_only_a_change_is_recorded_and_only_a_big_one_is_news():
    call = Call.answered()
    for seconds, meters, radius_m in (
        (0, 0, 900),
        (1, 500, 900),
        (5, 0, 10),
        (5, 3, 10),
        (5, 40, 10),
        (5, 400, 10),
        (60, 400, 10),
    ):
        call.wait(seconds).report(SharedPosition(position=north(meters, radius_m)))

    assert [each.is_news for each in call.events("position_shared")] == [True, True, False, True, False]
    assert (len(call.gps.trail), call.location) == (5, None)


def test_gps_stands_until_the_phone_is_found_somewhere_else():
    call = Call.answered().report(SharedPosition(position=north(0))).wait(5)

    call.report(LookupReport(location=north(800, 1500))).report(LookupReport(location=north(800, 1500)))
    assert (call.phone_location_source, len(call.events("number_looked_up"))) == ("Phone's GPS", 1)
    call.report(LookupReport(location=north(9000, 1500)))
    assert (call.phone_location_source, call.phone_location) == ("Carrier's location", north(9000, 1500))


def test_a_failure_is_recorded_when_it_changes_and_the_next_position_clears_it():
    call = Call.answered().report(SharedPosition(position=north(0)))
    for seconds, cause in ((5, "no_fix"), (1, "denied"), (30, "no_fix"), (5, "denied")):
        call.wait(seconds).report(GpsFailureReport(cause=cause))

    assert [each.cause for each in call.events("gps_failed")] == ["no_fix", "denied"]
    assert (call.gps_trouble.cause, call.gps.position) == ("denied", north(0))
    assert call.report(SharedPosition(position=north(0))).gps_trouble is None
