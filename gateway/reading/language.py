"""Detects the language that a caller writes in.

Several signals give each language a weight on a log10 scale: the script, each word's frequency in each
language, the profile's emergency vocabulary, and langdetect if those are inconclusive. The weights of a
session's texts add up. Unless one language is well ahead, the result is None.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from importlib.resources import files

from langdetect import detector_factory
from langdetect.lang_detect_exception import LangDetectException

from gateway.profile.model import Profile
from gateway.reading import hmong
from gateway.reading.proper_names import without_names
from gateway.reading.tokenizer import latin_words, without_links
from gateway.util.word_frequency import fold, frequencies

Evidence = Mapping[str, float]
_Weights = defaultdict[str, float]

ENGLISH = "en"
# Decoy languages are never returned. They are scored so that French comes out as unknown and not Spanish.
_LATIN_DECOYS = ("fr", "pt", "id")
_DECOYS = (*_LATIN_DECOYS, "bg", "ur")
_NO_KNOWN_LANGUAGE = "und"  # a baseline that finds every word equally likely, which a real language must beat
_LATIN = (ENGLISH, "es", "vi", "tl", "hmn", *_LATIN_DECOYS, _NO_KNOWN_LANGUAGE)
_LISTED = (ENGLISH, "es", "vi", "tl", "ru", "uk", "ar", "fa", *_DECOYS)
_SCRIPTS = {
    # A single Chinese character among Latin letters is more likely a garbled symbol.
    re.compile(r"(?<![a-z\d])[\u3400-\u9fff](?![a-z])|[\u3400-\u9fff](?=[\u3400-\u9fff])"): ("zh",),
    re.compile(r"[\u3040-\u30ff]"): ("ja",),
    re.compile(r"[\uac00-\ud7af]"): ("ko",),
    re.compile(r"[\u0a01-\u0a63\u0a70-\u0a75]+"): ("pa",),
    re.compile(r"[\u0901-\u0963]+"): ("hi",),
    re.compile(r"[\u0400-\u04ff]+"): ("ru", "uk", "bg"),
    re.compile(r"[\u0621-\u065f\u066e-\u06d3]+"): ("ar", "fa", "ur"),
}
_DISTINCTIVE_LETTERS = {
    "es": re.compile("[ñ¿¡]"),
    "vi": re.compile("[ăđơư\u1ea0-\u1ef9\u0309\u031b\u0323]"),
    "ru": re.compile("[ыэъё]"),
    "uk": re.compile("[іїєґ]|[а-я]i|i[а-я]"),
    "fa": re.compile("[پچژگکی]"),
    "ur": re.compile("[ٹڈڑںےہھ]"),
    "bg": re.compile(r"ъ(?![еёюя])"),
    "ar": re.compile("[ةىيكإ]"),
}
_LAUGHTER = re.compile(r"(?:[hj][aeiou]){2,}h?")
_WORD_LISTS = {"tl": "fil"}

_UNLISTED_ZIPF = 2.0  # the Zipf frequency assumed of a word that a language's list lacks
_BASELINE_ZIPF = 3.8
_EMERGENCY_WORD_ZIPF = 6.5
_MAX_WORD_WEIGHT = 3.0
_SCRIPT_WORD_WEIGHT = 4.0
_DISTINCTIVE_LETTER_WEIGHT = 2.5
_LANGDETECT_WEIGHT = 1.0
_MAX_TEXT_WEIGHT = 12.0
_PRIORS = {ENGLISH: 1.0, _NO_KNOWN_LANGUAGE: -0.5, **dict.fromkeys(_DECOYS, -1.5)}
_CLEAR_LEAD = 0.8
_CLEAR_LEAD_OVER_ENGLISH = 2.0


class LanguageDetector:
    def __init__(self, profile: Profile) -> None:
        self._supported = set(profile.languages)
        self._emergency_words = {
            code: {
                word.plain for entry in language.glossary if " " not in entry for word in latin_words(entry)
            }
            for code, language in profile.languages.items()
        }
        # Loaded now, so that no caller's text waits for them.
        _langdetect()
        for code in _LISTED:
            _zipf("", code)

    def weigh(self, text: str, *, ignore: Iterable[tuple[int, int]] = ()) -> dict[str, float]:
        """`ignore` holds the spans of addresses, since "El Camino" is not evidence of Spanish."""
        for start, end in ignore:
            text = text[:start] + " " * (end - start) + text[end:]
        text = without_links(text)
        weights = _weigh_latin(text, self._emergency_words)
        _add(weights, _weigh_scripts(text))
        if weights and self.detect(weights) is None and (opinion := _ask_langdetect(text)) in weights:
            weights[opinion] += _LANGDETECT_WEIGHT
        top = max(weights.values(), default=0)
        scaled = {code: round(weight - max(0, top - _MAX_TEXT_WEIGHT), 1) for code, weight in weights.items()}
        return {code: weight for code, weight in scaled.items() if weight > 0}

    def detect(self, evidence: Evidence) -> str | None:
        if not evidence:
            return None
        totals = {code: evidence.get(code, 0) + _PRIORS.get(code, 0) for code in (*_LATIN, *evidence)}
        best, second, *_ = sorted(totals, key=lambda code: -totals[code])
        over_english = best == ENGLISH or totals[best] - totals[ENGLISH] >= _CLEAR_LEAD_OVER_ENGLISH
        clear = totals[best] - totals[second] >= _CLEAR_LEAD and over_english
        return best if clear and best in self._supported and best in evidence else None


def combine_evidence(earlier: Evidence, later: Evidence) -> dict[str, float]:
    """Combines evidence. A stronger text discounts earlier ones more, since a caller may switch language."""
    kept = 1 - max(later.values(), default=0) / _MAX_TEXT_WEIGHT / 2
    return {code: round(earlier.get(code, 0) * kept + later.get(code, 0), 1) for code in {**earlier, **later}}


def foreign_words(text: str) -> set[str]:
    """If the text looks like another language, its words that are more common there than in English."""
    weights = _weigh_latin(text, {})
    leaning = max(("es", "vi", "tl", "hmn"), key=lambda code: weights[code])
    if weights[leaning] <= weights[ENGLISH] + _PRIORS[ENGLISH]:
        return set()
    return {
        word for word in _plain_words(text) if len(word) == 1 or _zipf(word, leaning) > _zipf(word, ENGLISH)
    }


def _weigh_latin(text: str, emergency_words: Mapping[str, set[str]]) -> _Weights:
    weights: _Weights = defaultdict(float)
    for word in dict.fromkeys(_plain_words(without_names(text, keep=emergency_words.values()))):
        urgent_in = tuple(code for code, words in emergency_words.items() if word in words)
        _add(weights, _weigh_word(word, urgent_in))
    for code in ("es", "vi"):
        if _DISTINCTIVE_LETTERS[code].search(text.lower()):
            weights[code] += _DISTINCTIVE_LETTER_WEIGHT
    return weights


@lru_cache(maxsize=8192)
def _weigh_word(word: str, urgent_in: tuple[str, ...]) -> Evidence:
    zipfs = {code: max(_zipf(word, code), _EMERGENCY_WORD_ZIPF * (code in urgent_in)) for code in _LATIN}
    # Short words count less, since texters use single letters as words in every language.
    return _relative(zipfs, _MAX_WORD_WEIGHT * min(1, len(word) / 3) ** 2)


def _weigh_scripts(text: str) -> _Weights:
    weights: _Weights = defaultdict(float)
    if text.isascii():
        return weights
    folded = fold(text)
    for script, codes in _SCRIPTS.items():
        words = script.findall(folded)
        for word in words:
            _add(weights, dict.fromkeys(codes, _SCRIPT_WORD_WEIGHT))
            if len(codes) > 1:
                _add(weights, _relative({code: _zipf(word, code) for code in codes}, _MAX_WORD_WEIGHT))
        for code in codes if words and len(codes) > 1 else ():
            weights[code] += _DISTINCTIVE_LETTER_WEIGHT * bool(
                _DISTINCTIVE_LETTERS[code].search(text.lower())
            )
    if "ja" in weights:
        weights["ja"] += weights.pop("zh", 0)
    return weights


def _add(weights: _Weights, more: Evidence) -> None:
    for code, weight in more.items():
        weights[code] += weight


def _relative(zipfs: Mapping[str, float], most: float) -> dict[str, float]:
    floor = max(max(zipfs.values()) - most, min(zipfs.values()))
    return {code: max(0, zipf - floor) for code, zipf in zipfs.items()}


def _plain_words(text: str) -> Iterator[str]:
    return (
        word.plain
        for word in latin_words(text)
        if word.plain.isalpha() and not _LAUGHTER.fullmatch(word.plain)
    )


def _zipf(word: str, code: str) -> float:
    if code == _NO_KNOWN_LANGUAGE:
        return _BASELINE_ZIPF
    known = hmong.zipf(word) if code == "hmn" else frequencies(_WORD_LISTS.get(code, code)).get(word)
    return known or _UNLISTED_ZIPF


@cache
def _langdetect() -> detector_factory.DetectorFactory:
    """A seeded detector, limited to the relevant languages, which also makes it small and fast."""
    factory = detector_factory.DetectorFactory()
    folder = files("langdetect") / "profiles"
    factory.load_json_profile([(folder / code).read_text(encoding="utf-8") for code in _LISTED])
    factory.set_seed(0)
    return factory


def _ask_langdetect(text: str) -> str:
    detector = _langdetect().create()
    detector.n_trial = 2
    detector.append(text[:160])
    try:
        return str(detector.detect())
    except LangDetectException:
        return ""
