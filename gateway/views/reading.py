"""The analysis of a single text outside any session, and the check of a dispatcher's draft."""

from gateway.location.finder import find_places, spans_of
from gateway.location.map_index import MapIndex
from gateway.location.place import Place
from gateway.profile.model import Profile
from gateway.reading.abbreviations import Abbreviation, in_plain_words
from gateway.reading.reader import reader_for
from gateway.reading.sms_length import Length, length_of, plain_punctuation
from gateway.util.model import Model


class Reading(Model):
    language: str | None
    abbreviations: list[Abbreviation]
    cues: list[str]
    locations: list[Place]


class Draft(Length):
    abbreviations: list[Abbreviation]  # slang that needs a reason to send
    plain: str


def reading(text: str, profile: Profile, map_index: MapIndex) -> Reading:
    reader, places = reader_for(profile), find_places(text, map_index)
    cues = (profile.cues[cue.name].reads_as or cue.name for cue in reader.cues.find(text))
    return Reading(
        language=reader.language.detect(reader.language.weigh(text, ignore=spans_of(places))),
        abbreviations=reader.abbreviations.find(text),
        cues=list(dict.fromkeys(cues)),
        locations=places,
    )


def draft(text: str, profile: Profile) -> Draft:
    slang = reader_for(profile).abbreviations.slang(text)
    length = length_of(plain_punctuation(text.strip()))
    return Draft(**dict(length), abbreviations=slang, plain=in_plain_words(text, slang))
