"""Measures how well a caller's answer to the read-back is understood, and which details a text gives."""

from evaluation.harness import fresh_gateway


def measure(evaluation):
    rows = evaluation.labeled_set("replies")
    with fresh_gateway() as gateway:
        pairs = list(zip(rows, gateway.read(row["text"] for row in rows), strict=True))

    def results(kinds, test):
        return [
            (test(row, each["reply"]), (each["reply"], row))
            for row, each in pairs
            if row.get("reply", "") in kinds
        ]

    def is_right(row, reply):
        return reply == row["reply"]

    def is_yes(row, reply):
        return reply == "yes"

    evaluation.report(
        "yes, no and corrections right", results(("yes", "no", "correction"), is_right), at_least=97
    )
    evaluation.report("a no or correction taken for a yes", results(("no", "correction"), is_yes), at_most=0)
    for kind in ("yes", "no", "correction", "unsure", "withdrawal", "moving", None):
        evaluation.report(f"  {kind or 'not an answer'}", results((kind,), is_right))
    details = [
        (name in each["details"], (name, row)) for row, each in pairs for name in row.get("details", ())
    ]
    evaluation.report("details found", details)
