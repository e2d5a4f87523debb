"""Finds places and language evidence in a session's new texts. `records` start at the last analyzed text."""

from collections.abc import Iterator, Sequence

from gateway.directive.commands import LONGEST_TEXT
from gateway.directive.events import Record, TextReceived
from gateway.directive.inputs import Analysis
from gateway.directive.session import Session
from gateway.location.finder import find_places, spans_of, update_places
from gateway.location.map_index import MapIndex
from gateway.profile.model import Profile
from gateway.reading.language import combine_evidence
from gateway.reading.reader import reader_for


def empty_analysis(session: Session, records: Sequence[Record]) -> Analysis:
    after = session.studied_seq
    texts = (each.seq for each in records if isinstance(each.event, TextReceived) and each.seq > after)
    # End on a text, so that the next analysis starts from it and can join an address split across two texts.
    return Analysis(
        after=after,
        through=max(texts, default=records[-1].seq),
        places=session.places,
        language_evidence=session.language_evidence,
    )


def analyze(session: Session, records: Sequence[Record], profile: Profile, map_index: MapIndex) -> Analysis:
    *_, analysis = analysis_steps(session, records, profile, map_index)
    assert analysis
    return analysis


def analysis_steps(
    session: Session, records: Sequence[Record], profile: Profile, map_index: MapIndex
) -> Iterator[Analysis | None]:
    """Yields None after each text, so that the work can be paused there, and finally the analysis."""
    around = session.phone_location.point if session.phone_location else None
    places, evidence, before = list(session.places), session.language_evidence, ""
    for record in records:
        event = record.event
        # A reaction quotes the agency's message, not the caller's own words.
        if not isinstance(event, TextReceived) or event.reaction:
            continue
        text = event.received.text[:LONGEST_TEXT]
        if record.seq > session.studied_seq:
            separator = " " if before and not event.follows else ""
            found = find_places(text, map_index, around=around)
            places = update_places(places, found, text, before + separator, map_index, around=around)
            evidence = combine_evidence(
                evidence, reader_for(profile).language.weigh(text, ignore=spans_of(found))
            )
            yield None
        before = text
    yield empty_analysis(session, records).replace(places=tuple(places), language_evidence=evidence)
