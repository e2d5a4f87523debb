"""Measures how well danger cues are found."""

from evaluation.harness import fresh_gateway


def measure(evaluation):
    rows = evaluation.labeled_set("cues")
    everyday = [row["text"] for row in evaluation.corpus("sms_english.jsonl")]
    medical = [
        row["text"] for row in evaluation.corpus("disaster_messages.jsonl") if "medical_help" in row["labels"]
    ]
    with fresh_gateway() as gateway:

        def cues_in(texts):
            return [(each["cues"], text) for each, text in zip(gateway.read(texts), texts, strict=True)]

        pairs = list(zip(rows, cues_in([row["text"] for row in rows]), strict=True))
        found = [(cue in cues, (cue, text)) for row, (cues, text) in pairs for cue in row["cues"]]
        evaluation.report("cues found", found, at_least=90)
        evaluation.report(
            "911 texts with no cue, given one", [(each[0], each) for row, each in pairs if not row["cues"]]
        )
        evaluation.report(
            "everyday texts given any cue", [(each[0], each) for each in cues_in(everyday)], at_most=3
        )
        evaluation.report(
            "disaster messages labelled medical help, given medical",
            [("medical" in each[0], each) for each in cues_in(medical)],
        )
