"""Redacts a timeline for a public records request by masking what is known to identify the caller."""

import re
from collections.abc import Iterable, Iterator, Sequence
from unicodedata import normalize

from gateway.audit.agency_record import AgencyRecord
from gateway.audit.timeline import Entry
from gateway.directive import events as e
from gateway.util.word_frequency import fold

MASK = "[redacted]"

# Entries of any other kind are omitted: private notes, reviews, prompts, and the phone's location.
_FREE_TEXT = {
    "in",
    "out",
    "answer_recorded",
    "call_recorded",
    "step_recorded",
    "departed",
    "transfer_returned",
    "handed_back",
}
_FIXED_TEXT = {
    "taken", "marked", "language_set", "incident_opened", "incident_linked", "incident_changed",
    "cad_answered", "transfer_started", "alarm_raised", "session_ended", "location_set",
    "entered_by_hand", "peer_accepted", "referral_withdrawn", "callback_placed",
}  # fmt: skip
_IDENTIFYING = (
    r"(?:https?://|www\.|geo:)\S+",
    r"\b[\w.+-]{1,64}@\S+",
    # Phone and house numbers, gate codes, plates and coordinates, but not 911 or a clause such as 532.25 C.
    r"(?!911(?![ ().-]{0,2}\d)|(?:\d{1,3}\.\d\d|\.\d\d) [a-z]\.)"
    r"[+(-]?(?:\b\d?[a-z]{1,3})?\d(?:[ ().-]{0,2}\d){2,}(?:[a-z]{1,3}\d?\b)?",
    r"\b(?:apt|apartment|unit|suite|room|space)\b[ .#]*(?:\w*\d\w*|[a-z]\b)|#\w+",
)


def redact(entries: Sequence[Entry], audited: AgencyRecord, also: Iterable[str]) -> list[Entry]:
    """`also` holds extra phrases from the supervisor. Names must be listed there, since none is detected."""
    chosen = [_phrase(each) for each in also if each.strip()]
    known = [_phrase(each) for each in _known_identifiers(audited) if each.strip()]
    everywhere = [re.compile(each) for each in (*chosen, *known)]
    in_free_text = everywhere + [re.compile(each) for each in _IDENTIFYING]

    def masked(entry: Entry) -> Entry:
        patterns = in_free_text if entry.kind in _FREE_TEXT else everywhere
        return entry.replace(
            by=_mask(entry.by, patterns),
            text=_mask(entry.text, patterns),
            english=_mask(entry.english, patterns),
            status=_mask(entry.status, patterns),
        )

    return [masked(entry) for entry in entries if entry.kind in _FREE_TEXT | _FIXED_TEXT]


def _known_identifiers(audited: AgencyRecord) -> Iterator[str]:
    yield audited.session.caller
    for _, located in audited.all_events(e.LocationSet):
        yield located.location.text
    for _, analyzed in audited.all_events(e.TextsStudied):
        yield from (words for place in analyzed.places or () for words in (place.text, place.address))
    for _, step in audited.all_events(e.StepRecorded):
        yield from (step.fields.get(name, "") for name in ("name", "location", "phone"))


def _phrase(words: str) -> str:
    """A pattern that matches the words with any spacing, but not inside a longer Latin word."""
    return r"(?<![a-z])" + r"\s+".join(map(re.escape, fold(normalize("NFC", words)).split())) + r"(?![a-z])"


def _mask(text: str, patterns: Sequence[re.Pattern[str]]) -> str:
    text = normalize("NFC", text)
    folded = fold(text)
    hidden = {at for pattern in patterns for match in pattern.finditer(folded) for at in range(*match.span())}
    return "".join(
        letter if at not in hidden else "" if at - 1 in hidden else MASK for at, letter in enumerate(text)
    )
