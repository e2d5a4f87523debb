"""Concerns that help went to the wrong place, or to the wrong agency."""

import re
from collections.abc import Iterator

from rapidfuzz.distance import OSA

from gateway.audit.compliance.exchange import Exchange, Reply, Text, quote
from gateway.audit.compliance.findings import Judgment, concern
from gateway.directive import events as e
from gateway.directive.location_checks import phone_disagreement
from gateway.directive.session import Location
from gateway.location.place import Place
from gateway.location.reporters import is_given_as_own
from gateway.util.word_frequency import fold

_SAME_PLACE_M = 150  # a landmark and its address, or a corner and a house beside it
_WORD = re.compile(r"\w+")
_STREET_KINDS = ("st", "street", "ave", "avenue", "blvd", "boulevard", "rd", "road", "dr", "drive", "way")
_FILLER = frozenset({*_STREET_KINDS, "and", "the", "at"})


def not_read_back(call: Exchange) -> Judgment | None:
    confirmed = _last_confirmed(call)
    was_silent = any(event.silent for _, event in call.audited.all_events(e.Marked))
    if not confirmed or was_silent or call.audited.own_events(e.CallRecorded):
        return None
    record, location = confirmed
    # A moving caller is somewhere else before they can answer.
    if _read_backs(call, location) or call.session.moving or call.session.referral:
        return None
    return concern(
        "The address was confirmed with no read-back",
        f"{location.text} was never put to the caller.",
        record,
        blame_at_event=True,
    )


def denied(call: Exchange) -> Judgment | None:
    location = call.session.location
    if location is None:
        return None
    denials = list(_denials(call, location))
    if not denials or any(each.seq > denials[-1].seq for each in _agreements(call, location)):
        return None
    detail = f"{location.text} stood after the caller wrote {quote(denials[-1])}."
    return concern("The caller said that the address was wrong", detail, *(each.record for each in denials))


def named_another(call: Exchange) -> Judgment | None:
    location, named = call.session.location, _named_places(call)
    if not (location and named) or denied(call):
        return None
    record, latest = named[-1]
    agreed = [each.seq for each in _agreements(call, location)]
    matches = [at for at, places in named if any(_is_same(location, each) for each in places)]
    if matches and matches[-1] is record:
        return _unit_left_out(call, location, record, latest[0])
    text = next(each for each in reversed(call.texts) if each.seq < record.seq)
    # A later place is often only where a suspect went, or where the caller ran to.
    moves = text.answer.intent == "correction" or text.answer.wrong_place or call.session.moving
    # A caller in a hurry says yes to a read-back that is one letter or digit off.
    is_mistyped = (
        not matches and latest[0].match != "none" and 0 < OSA.distance(latest[0].address, location.text) <= 1
    )
    if not is_mistyped and ((agreed and agreed[-1] > text.seq) or ((matches or agreed) and not moves)):
        return None
    detail = f"The location is {location.text}, but the caller wrote {quote(text)}."
    return concern("The caller named another place", detail, text.record)


def callers_own_address(call: Exchange) -> Judgment | None:
    """Someone who reports for another person often gives both addresses."""
    location = call.session.location
    if not (location and call.calls_for_service) or named_another(call) or call.session.moving:
        return None
    told = " ".join(note for incident in call.session.incidents for note in incident.notes)
    for text in call.texts:
        others = (each for each in call.session.places if each.kind == "address" and each.text in text.words)
        other = next((each for each in others if not (each.rival or _is_same(location, each))), None)
        start = text.words.find(f"{location.text.split()[0]} ")
        is_own = start > 0 and is_given_as_own(text.words, start)
        if other and is_own and not _is_in(other.address, told):
            detail = f"Help was sent to {location.text}, but the caller wrote {quote(text)}."
            return concern("Help may have gone to the caller, and not to the emergency", detail, text.record)
    return None


def another_town(call: Exchange) -> Judgment | None:
    location, profile = call.session.location, call.audited.profile
    if location is None or call.was_passed_on or not profile.agency_named(call.audited.agency).jurisdictions:
        return None
    others = (each for name, each in profile.agencies.items() if name not in call.session.offered_to)
    for town in (
        town for agency in others for town in agency.jurisdictions if not _is_in(town, location.text)
    ):
        # Callers shorten a town's second word, as in "West Sac". Folsom Blvd is not in Folsom.
        first, *rest = map(re.escape, fold(town).split())
        name = " ".join((first, *(rf"{word[:3]}\w*" for word in rest)))
        pattern = re.compile(rf"(?<!from )(?<!to )(?<!toward )\b{name}\b(?! (?:{'|'.join(_STREET_KINDS)})\b)")
        if text := next((each for each in call.texts if pattern.search(fold(each.words))), None):
            detail = f"Help was sent to {location.text} here, but the caller wrote {quote(text)}."
            return concern(f"The caller may have been in {town}", detail, text.record)
    return None


def phone_elsewhere(call: Exchange) -> Judgment | None:
    confirmed = _last_confirmed(call)
    if not confirmed or _named_places(call) or _agreements(call, confirmed[1]):
        return None
    record, location = confirmed
    warning = phone_disagreement(location, call.session)
    detail = f"The caller neither named {location.text} nor agreed to it. {warning}"
    return concern("The phone was far from the location", detail, record) if warning else None


def wrong_agency(call: Exchange) -> Judgment | None:
    audited, profile = call.audited, call.audited.profile
    started = audited.own_events(e.TransferStarted)
    if not (call.was_passed_on and started):
        return None
    record, transfer = started[-1]
    receiver, location = profile.agency_named(transfer.to), call.session.location
    if receiver.kind == "fire":
        return None
    found = [place.elsewhere or place.jurisdiction for place in call.session.places[:1]]
    area = next(filter(None, (location and location.jurisdiction, *found)), None)
    serving = profile.agency_for(area) if area else None
    if area is None or serving == transfer.to or (serving is None and not receiver.jurisdictions):
        return None
    if serving == audited.agency:
        title = "The call was transferred away from our own area"
    else:
        title = "The call went to an agency that does not cover the place"
    return concern(
        title, f"The place is in {area}, and the call went to {receiver.name}.", record, blame_at_event=True
    )


def _unit_left_out(call: Exchange, location: Location, record: e.Record, place: Place) -> Judgment | None:
    notes = (note for incident in call.session.incidents for note in incident.notes)
    known = _words(" ".join((location.text, *call.session.answers.values(), *notes)))
    missing = [
        each for each in place.details if re.search(r"\d", each) and not _words(each.split()[-1]) <= known
    ]
    detail = f"The caller gave {', '.join(missing)}, and the location is {location.text}."
    if missing and call.calls_for_service and not call.is_witness:
        return concern("Part of the address was left out", detail, record)
    return None


def _last_confirmed(call: Exchange) -> tuple[e.Record, Location] | None:
    own = [(record, event.location) for record, event in call.audited.own_events(e.LocationSet)]
    return own[-1] if own and own[-1][1].confirmed else None


def _named_places(call: Exchange) -> list[tuple[e.Record, list[Place]]]:
    """Each time that the best place in the caller's texts changed, that place and its close alternatives."""
    named: list[tuple[e.Record, list[Place]]] = []
    for record, event in call.audited.all_events(e.TextsStudied):
        best, *others = event.places or [None]
        is_new = best and not (named and named[-1][1][0].label == best.label)
        if best and is_new and best.address and best.kind != "street" and record.seq <= call.last_seq:
            named.append((record, [best, *(each for each in others if each and each.rival)]))
    return named


def _is_same(location: Location, place: Place) -> bool:
    if _is_in(place.address, location.text) or _is_in(location.text, f"{place.address} {place.text}"):
        return True
    if place.kind == "address" and location.text[:1].isdecimal():
        return False  # 951 is not 915, however close
    return bool(location.point and place.point and location.point.meters_to(place.point) < _SAME_PLACE_M)


def _naming(call: Exchange, location: Location) -> list[Reply]:
    return [reply for reply in call.replies if _is_in(location.text, reply.words)]


def _read_backs(call: Exchange, location: Location) -> list[Reply]:
    return [reply for reply in _naming(call, location) if reply.wording != "closing"]


def _answers_to(call: Exchange, replies: list[Reply]) -> Iterator[list[Text]]:
    """For each reply, the caller's texts until the next question."""
    for reply in replies:
        following = next(
            (each.seq for each in call.replies if each.seq > reply.seq and each.asks), call.last_seq + 1
        )
        yield [text for text in call.texts if reply.seq < text.seq < following]


def _agreements(call: Exchange, location: Location) -> list[Text]:
    answers = _answers_to(call, _read_backs(call, location))
    return [text for texts in answers for text in texts if text.answer.intent == "yes"]


def _denials(call: Exchange, location: Location) -> Iterator[Text]:
    asked = [each for each in _naming(call, location) if each.asks or each.wording == "closing"]
    seqs = {
        text.seq
        for texts in _answers_to(call, asked)
        for index, text in enumerate(texts)
        if text.answer.intent == "correction" or (index == 0 and text.answer.intent == "no")
    }
    since = min(
        record.seq
        for record, event in call.audited.all_events(e.LocationSet)
        if _is_in(location.text, event.location.text)
    )
    for text in call.texts:
        # "No, 915 I St apt 4" adds to the address, and is dealt with once the location has that too.
        is_adopted = any(
            record.seq > text.seq
            and event.location.text == location.text
            and _is_in(location.text.rpartition(",")[2], text.words)
            for record, event in call.audited.all_events(e.LocationSet)
        )
        if (text.seq in seqs or (text.answer.wrong_place and text.seq > since)) and not is_adopted:
            yield text


def _is_in(address: str, text: str) -> bool:
    """Whether the text has the address's number and street, however they are abbreviated."""
    wanted = _words(address.partition(",")[0]) - _FILLER
    return bool(wanted) and wanted <= _words(text)


def _words(text: str) -> set[str]:
    return set(_WORD.findall(fold(text)))
