"""Concerns that CAD was told something other than what the caller said."""

import re

from rapidfuzz.distance import OSA

from gateway.audit.compliance.exchange import Exchange, quote
from gateway.audit.compliance.findings import Judgment, concern
from gateway.directive import events as e
from gateway.location.vocabulary import CAR_MAKES
from gateway.util.word_frequency import fold

_PLATE = re.compile(r"(?=.*\d)(?=.*[a-z].*[a-z])(?!\d+(?:st|nd|rd|th|lbs|mph|min)$)[a-z\d]{6,8}")
_MOST_PLATE_EDITS = 4
# Each maps the words of one kind to what they mean, so that "grey" does not contradict "silver".
_KINDS = (
    {word: word for word in CAR_MAKES} | {"chevy": "chevrolet", "vw": "volkswagen"},
    {word: word for word in ("red", "blue", "green", "yellow", "orange", "purple", "black", "white")}
    | dict.fromkeys(("gray", "grey", "silver"), "gray"),
    {f"{side}{ending}": side for side in ("north", "south", "east", "west") for ending in ("", "bound")},
)


def miscopied(call: Exchange) -> Judgment | None:
    """A dispatcher who phoned the caller or translated their words may know more than the texts say."""
    if call.audited.own_events(e.CallRecorded) or call.session.foreign_language or call.is_witness:
        return None
    notes = (note for incident in call.calls_for_service for note in incident.notes)
    said = _words(" ".join(text.words for text in call.texts))
    for written in (*notes, *call.session.answers.values()):
        if source := _contradicted(_words(written), said):
            text = next(each for each in call.texts if source in _words(each.words))
            detail = f"CAD was told “{written}”, but the caller wrote {quote(text)}."
            return concern("A detail in CAD differs from what the caller wrote", detail, text.record)
    return None


def _contradicted(written: list[str], said: list[str]) -> str | None:
    """A word of the caller's that the dispatcher seems to have replaced with another of its kind."""
    for plate in (each for each in written if _PLATE.fullmatch(each) and each not in "".join(said)):
        if near := [
            each for each in said if _PLATE.fullmatch(each) and OSA.distance(each, plate) <= _MOST_PLATE_EDITS
        ]:
            return near[0]
    for meaning in _KINDS:
        theirs, ours = (
            {meaning[each]: each for each in words if each in meaning} for words in (said, written)
        )
        if (left_out := theirs.keys() - ours.keys()) and ours.keys() - theirs.keys():
            return theirs[min(left_out)]
    return None


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z\d]+", fold(text))
