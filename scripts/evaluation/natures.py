"""Measures how well the kind of emergency is found, in real callers' words and in 13 languages."""

import json
from hashlib import sha256

from evaluation.harness import fresh_gateway

# The transcripts have no license, so the repository holds only labels and offsets into them.
_REAL_CALLS_SHA256 = "137029d69603b98616d93d1b57bf3d05b39cafa471b09ba32f3c8c0f790588e7"


def measure(evaluation):
    with fresh_gateway() as gateway:

        def read(rows):
            return list(zip(rows, gateway.read(row["text"] for row in rows), strict=True))

        if real := _real_calls(evaluation):
            _report(evaluation, "real calls", read(real), at_least=85)
        # This set has no tuning half. The training texts serve for that.
        if not evaluation.tuning:
            written = read(evaluation.labeled_set("natures"))
            _report(evaluation, "13 languages", written, at_least=80)
            _report_languages(evaluation, written)
            _report_marks(evaluation, written)
        everyday = read(evaluation.corpus("sms_english.jsonl"))
    evaluation.report(
        "everyday texts flagged", [(each["natures"], row["text"]) for row, each in everyday], at_most=3
    )
    silent = [(_is_silent(each), row["text"]) for row, each in everyday]
    evaluation.report("everyday texts marked silent", silent, at_most=0.5)


def _report(evaluation, source, pairs, *, at_least):
    dangers = [(row, each["natures"]) for row, each in pairs if row["natures"]]
    found = [(natures, row["text"]) for row, natures in dangers]
    right = [(set(natures) & set(row["natures"]), (natures, row)) for row, natures in dangers]
    routine = [(each["natures"], (each["natures"], row["text"])) for row, each in pairs if not row["natures"]]
    evaluation.report(f"{source}: danger found", found, at_least=at_least)
    evaluation.report(f"{source}: a right nature among the two", right, at_least=80)
    evaluation.report(f"{source}: routine texts flagged", routine, at_most=15)


def _report_languages(evaluation, pairs):
    for language in dict.fromkeys(row["language"] for row, _ in pairs):
        found = [
            (each["natures"], row) for row, each in pairs if row["natures"] and row["language"] == language
        ]
        evaluation.report(f"  danger found in {language}", found, at_least=60)


def _report_marks(evaluation, pairs):
    hiding = [(_is_silent(each), row) for row, each in pairs if "hiding" in row["also"]]
    no_text = [("no_text" in each["marks"], row) for row, each in pairs if "no_text" in row["also"]]
    others = [("no_text" in each["marks"], row) for row, each in pairs if "no_text" not in row["also"]]
    evaluation.report("hiding callers marked silent", hiding)
    evaluation.report("requests for no reply marked no_text", no_text)
    evaluation.report("other texts marked no_text", others)


def _is_silent(reading):
    return "silent" in reading["marks"]


def _real_calls(evaluation):
    file = evaluation.real_calls
    if not (file and file.is_file() and sha256(file.read_bytes()).hexdigest() == _REAL_CALLS_SHA256):
        print("real calls: NOT MEASURED. Pass --real-calls FILE; docs/measurements.md says where to get it")
        return []
    calls = json.loads(file.read_text(encoding="utf-8"))
    return [
        row
        | {
            "text": json.loads(calls[row["call"]])["messages"][row["turn"]]["content"][
                row["start"] : row["end"]
            ]
        }
        for row in evaluation.labeled_set("real_calls")
    ]
