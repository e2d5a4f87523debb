"""Measures language detection, and compares it with other detectors on the same texts."""

from contextlib import suppress

import langdetect
from evaluation.harness import fresh_gateway

from gateway.profile.load import load_profile


def measure(evaluation):
    everyday = [(row["text"], "en") for row in evaluation.corpus("sms_english.jsonl")]
    sentences = [
        (row["text"], row["lang"]) for row in evaluation.corpus("sentences.jsonl") if row["lang"] != "en"
    ]
    short = [(row["text"], row["language"]) for row in evaluation.labeled_set("languages")]
    subjects = (
        ("everyday English texts called foreign", everyday, {"at_most": 0.5}),
        ("foreign sentences right", sentences, {"at_least": 97}),
        (
            "short English emergency texts called foreign",
            [row for row in short if row[1] == "en"],
            {"at_most": 2},
        ),
        ("short foreign emergency texts right", [row for row in short if row[1] != "en"], {"at_least": 90}),
    )
    with fresh_gateway() as gateway:
        for what, rows, target in subjects:
            texts = [text for text, _ in rows]
            evaluation.report(
                what, _outcomes(rows, [each["language"] for each in gateway.read(texts)]), **target
            )
            for name, detect in _other_detectors().items():
                evaluation.report(f"  {name}", _outcomes(rows, map(detect, texts)))


def _outcomes(rows, answers):
    return [
        (answer not in (None, "en") if language == "en" else answer == language, (language, answer, text))
        for (text, language), answer in zip(rows, answers, strict=True)
    ]


def _other_detectors():
    """The detectors to compare with. lingua and pycld2 are included only if installed."""
    detectors = {"plain langdetect": _langdetect}
    with suppress(ImportError):
        from lingua import IsoCode639_1, LanguageDetectorBuilder

        codes = [
            IsoCode639_1.from_str(code) for code in load_profile("sacramento").languages if code != "hmn"
        ]
        lingua = LanguageDetectorBuilder.from_iso_codes_639_1(*codes).build()
        detectors["lingua, restricted to these languages"] = lambda text: (
            (found := lingua.detect_language_of(text)) and found.iso_code_639_1.name.lower()
        )
    with suppress(ImportError):
        import pycld2

        detectors["pycld2"] = lambda text: _code(
            pycld2.detect("".join(filter(str.isprintable, text)))[2][0][1]
        )
    return detectors


def _langdetect(text):
    langdetect.DetectorFactory.seed = 0
    try:
        return _code(langdetect.detect(text))
    except langdetect.LangDetectException:
        return None


def _code(tag):
    return None if tag in ("un", "unknown") else tag.partition("-")[0]
