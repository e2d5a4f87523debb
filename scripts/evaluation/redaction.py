"""Measures what a redacted copy masks or offers, on model-written transcripts."""

import re
from collections import defaultdict

from gateway.audit.redaction.masking import Redaction
from gateway.audit.timeline import timeline
from tests.support.call import Call

_SHORT = 3  # a detail this short, such as apartment 5, also turns up as something else


def measure(evaluation):
    by_kind, unasked, readable, offers = defaultdict(list), [], [], []
    for row in evaluation.labeled_set("redaction"):
        call = _played(row["messages"])
        preview = _preview(call)
        accepted = _preview(call, preview.offered)
        for detail in row["personal"]:
            shown = [entry.text for entry in accepted.entries if detail["text"] in _original(entry)]
            by_kind[detail["kind"]].append((_is_masked(detail["text"], accepted), (detail["text"], shown)))
            unasked += [(_is_masked(detail["text"], preview), "")] * (detail["kind"] != "name")
        readable += [(any(each in entry.text for entry in preview.entries), each) for each in row["public"]]
        personal = {word for detail in row["personal"] for word in detail["text"].lower().split()}
        offers += [(not personal.isdisjoint(each.lower().split()), each) for each in preview.offered]
    everything = [outcome for outcomes in by_kind.values() for outcome in outcomes]
    evaluation.report("Personal details masked or offered", everything, at_least=95)
    for kind, outcomes in sorted(by_kind.items()):
        evaluation.report(f"  {kind}", outcomes)
    evaluation.report("Details other than names that are masked without asking", unasked)
    evaluation.report("Harmless details left readable", readable)
    evaluation.report("Offers that are personal", offers)
    if evaluation.tuning:
        print(
            *(f"          {each}" for good, each in readable if not good),
            [each for good, each in offers if not good],
            sep="\n",
        )


def _played(messages):
    """No map is loaded, so no address gets help from one."""
    call = Call("911").do("accept")
    for message in messages:
        if message["from"] == "caller":
            call.text(message["text"]).study()
        else:
            call.do("send", text=message["text"], reason="As written")
    return call


def _preview(call, also=()):
    messages = [each for each in timeline(call.case()) if each.kind in ("in", "out")]
    return Redaction(messages, call.case(), also).preview()


def _original(entry):
    return "".join(piece.text for piece in entry.pieces)


def _is_masked(words, preview):
    """Whether every letter and digit of it is masked, everywhere that it stands."""
    found, edge = [], r"(?:(?<!\w)|(?!\w))"
    for entry in preview.entries:
        text, flags = _original(entry), [piece.masked for piece in entry.pieces for _ in piece.text]
        for match in re.finditer(rf"{edge}{re.escape(words)}{edge}", text, re.ASCII):
            found.append(all(flags[at] for at in range(*match.span()) if text[at].isalnum()))
    return any(found) if len(words) <= _SHORT else bool(found) and all(found)
