"""Decides what a redacted copy masks, and masks it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from unicodedata import normalize

from gateway.audit.agency_record import AgencyRecord
from gateway.audit.redaction.names import is_part_of_a_name, likely_names
from gateway.audit.redaction.patterns import personal_details, possible_units, starts_harmlessly
from gateway.audit.timeline import Entry
from gateway.directive import events as e
from gateway.reading.tokenizer import latin_words
from gateway.util.model import Model
from gateway.util.text import Span
from gateway.util.word_frequency import fold

MASK = "[redacted]"

# Entries of any other kind are omitted: private notes, reviews, prompts, and the phone's location.
_FREE_TEXT = {
    "in", "out", "incident_note", "answer_recorded", "call_recorded", "step_recorded", "departed",
    "transfer_returned", "handed_back",
}  # fmt: skip
_FIXED_TEXT = {
    "taken", "marked", "language_set", "incident_opened", "incident_linked", "incident_changed",
    "cad_answered", "transfer_started", "alarm_raised", "session_ended", "location_set",
    "entered_by_hand", "peer_accepted", "referral_withdrawn", "callback_placed",
}  # fmt: skip
_SHORTEST_REPEATED = 4  # a detail this long is masked wherever it recurs. "12" is more often something else


class Piece(Model):
    text: str
    masked: bool


class PreviewEntry(Entry):
    """`pieces` is the entry's own text, cut where the masks begin and end."""

    pieces: list[Piece]


class Preview(Model):
    entries: list[PreviewEntry]
    masked: list[str]  # saved with the session
    unmasked: list[str]
    offered: list[str]  # likely names and apartments that are not masked yet


class Redaction:
    def __init__(self, entries: Sequence[Entry], audited: AgencyRecord, also: Iterable[str] = ()) -> None:
        """`also` holds phrases to mask in this copy, besides those that are saved."""
        self._audited = audited
        self._entries = [_composed(each) for each in entries if each.kind in _FREE_TEXT | _FIXED_TEXT]
        self._saved = _saved_choices(audited)
        chosen = [*also, *(words for words, masked in self._saved.items() if masked)]
        found = (
            text[start:end]
            for text, question in self._free_texts()
            for start, end in personal_details(text, question)
        )
        repeated = (words for words in found if len(words) >= _SHORTEST_REPEATED)
        parts = (word for words in chosen for word in fold(words).split() if is_part_of_a_name(word))
        self._chosen = _phrases(chosen)
        self._automatic = _phrases([*_known_identifiers(audited), *repeated, *parts])
        self._spared = _phrases(words for words, masked in self._saved.items() if not masked)

    def entries(self) -> list[Entry]:
        return [self._masked(entry, question) for entry, question in self._with_questions]

    def preview(self) -> Preview:
        return Preview(
            entries=[
                PreviewEntry(
                    **dict(self._masked(entry, question)), pieces=self._pieces(entry.text, entry, question)
                )
                for entry, question in self._with_questions
            ],
            masked=[words for words, masked in self._saved.items() if masked],
            unmasked=[words for words, masked in self._saved.items() if not masked],
            offered=list({fold(each): each for each in self._offers()}.values()),
        )

    @cached_property
    def _with_questions(self) -> list[tuple[Entry, str]]:
        """Each entry, with the message that it answers if it is a caller's."""
        paired, question = [], ""
        for entry in self._entries:
            question = f"{entry.text} {entry.english}" if entry.kind == "out" else question
            paired.append((entry, question if entry.kind == "in" else ""))
        return paired

    def _free_texts(self) -> Iterator[tuple[str, str]]:
        for entry, question in self._with_questions:
            if entry.kind in _FREE_TEXT:
                yield from ((text, question) for text in (entry.text, entry.english) if text)

    def _offers(self) -> Iterator[str]:
        ordinary = self._ordinary_words()
        for text, question in self._free_texts():
            hidden = self._hidden(text, personal_details(text, question))
            visible = "".join("|" if at in hidden else letter for at, letter in enumerate(text))
            spans = (*likely_names(visible, question, ordinary), *possible_units(visible))
            names = (text[start:end] for start, end in spans)
            yield from (name for name in names if fold(name) not in map(fold, self._saved))

    def _ordinary_words(self) -> set[str]:
        """The agency's own wording, and texters' abbreviations."""
        profile = self._audited.vocabulary
        language = profile.language_named(self._audited.session.language or "")
        fixed = (
            *(each.text for each in profile.wordings.values()),
            *language.messages.values(),
            *(each.name for each in profile.agencies.values()),
            *profile.abbreviations.texting,
            *(name.replace("_", " ") for name in profile.steps),
        )
        return {word.plain for text in fixed for word in latin_words(text)} - {"will", "may"}

    def _masked(self, entry: Entry, question: str) -> Entry:
        def mask(text: str) -> str:
            return "".join(MASK if each.masked else each.text for each in self._pieces(text, entry, question))

        return entry.replace(
            by=mask(entry.by), text=mask(entry.text), english=mask(entry.english), status=mask(entry.status)
        )

    def _pieces(self, text: str, entry: Entry, question: str) -> list[Piece]:
        is_typed = entry.kind in _FREE_TEXT and text is not entry.by
        hidden = self._hidden(text, personal_details(text, question) if is_typed else ())
        runs = groupby(enumerate(text), key=lambda each: each[0] in hidden)
        return [Piece(text="".join(letter for _, letter in run), masked=masked) for masked, run in runs]

    def _hidden(self, text: str, details: Iterable[Span]) -> set[int]:
        """A supervisor's mask outranks an unmask, which outranks the software."""
        folded = fold(text)

        def covered(spans: Iterable[Span]) -> set[int]:
            return {at for start, end in spans for at in range(start, end)}

        def matches(pattern: re.Pattern[str]) -> list[Span]:
            return [match.span(1) for match in pattern.finditer(folded)]

        automatic = covered((*details, *matches(self._automatic)))
        return automatic - covered(matches(self._spared)) | covered(matches(self._chosen))


def _saved_choices(audited: AgencyRecord) -> dict[str, bool]:
    """Each phrase that a supervisor has chosen, and whether it is masked or unmasked."""
    choices: dict[str, tuple[str, bool]] = {}
    for _, event in audited.own_events(e.MasksChanged):
        for words in event.undone:
            choices.pop(fold(words), None)
        choices |= {fold(words): (words, False) for words in event.unmasked}
        choices |= {fold(words): (words, True) for words in event.masked}
    return dict(choices.values())


def _known_identifiers(audited: AgencyRecord) -> Iterator[str]:
    yield audited.session.caller
    for _, located in audited.all_events(e.LocationSet):
        yield located.location.text
    for _, analyzed in audited.all_events(e.TextsStudied):
        places = (
            each
            for each in analyzed.places or ()
            if each.match != "none" or not (each.kind == "address" and starts_harmlessly(each.text))
        )
        yield from (words for place in places for words in (place.text, place.address))
    for _, step in audited.all_events(e.StepRecorded):
        yield from (step.fields.get(name, "") for name in ("name", "location", "phone"))


def _composed(entry: Entry) -> Entry:
    return entry.replace(text=normalize("NFC", entry.text), english=normalize("NFC", entry.english))


def _phrases(phrases: Iterable[str]) -> re.Pattern[str]:
    """Matches any of them, with any spacing, but not inside a longer Latin word. Matches may overlap."""
    split = {tuple(fold(normalize("NFC", each)).split()) for each in phrases} - {()}
    spelled = sorted((r"\s+".join(map(re.escape, words)) for words in split), key=len, reverse=True)
    # A short number is not matched inside a longer one, a time or a height.
    spelled = [
        rf"(?<![\d:'.]){each}(?![\d:'])" if each.isdecimal() and len(each) < 3 else each for each in spelled
    ]
    return re.compile(rf"(?<![a-z])(?=({'|'.join(spelled) or '(?!)'})(?:'?s)?(?![a-z]))")
