"""Compares what the gateway acknowledged with what it stored and delivered. It does no I/O."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from tests.support.crowd import TAG

# Matches a phone number with any punctuation, but not digits that happen to appear in a hex id.
_FULL_NUMBER = re.compile(r"(?<![0-9a-f])1?\d{3}\W{0,2}555\W?01\d\d(?![0-9a-f])")


SILENCE_TAG = "Stay quiet."  # in the replies to a caller who is about to ask for silence
REPLY_EXPIRY_SECONDS = 6  # short, so that the faults make some replies expire
# A reply that passed the send gate just in time takes a moment to reach the carrier.
_TRANSIT_SECONDS = 1


@dataclass
class Acknowledged:
    texts: list = field(default_factory=list)  # (caller, words)
    replies: list = field(default_factory=list)  # (session, words)
    incidents: list = field(default_factory=list)
    delivered: list = field(default_factory=list)  # the replies whose last status was acknowledged
    queued_at: dict = field(default_factory=dict)  # when each reply was acknowledged, by its words
    silenced_at: dict = field(default_factory=dict)  # when its caller then asked for silence, by its words
    unfinished: list = field(default_factory=list)  # requests that were rejected or got no response
    ending_at: dict = field(default_factory=dict)  # when a dispatcher asked to end the session, by caller
    dialogs_tried: dict = field(default_factory=dict)  # those that each SIP text was sent in, as in `texts`


class SipEvent(NamedTuple):
    """A reply that reached the provider, or a BYE if it has no text."""

    caller: str
    dialog: str
    at: float
    id: str | None = None
    text: str | None = None


def compare(acknowledged, sessions, carrier_replies, cad_incidents):
    """`carrier_replies` is what the carrier accepted, in order. `cad_incidents` is what CAD accepted."""
    texts = Counter((session["caller"], each["text"]) for session, each in _messages(sessions, "in"))
    replies = {each["id"]: each for _, each in _messages(sessions, "out")}
    sent = Counter((each["session"], each["text"]) for each in carrier_replies)
    return {
        "texts lost": [text for text in acknowledged.texts if text not in texts],
        # A Message-ID means nothing outside its dialog, so the gateway cannot know a repeat in a new one.
        "texts duplicated": [
            text for text in _repeated(texts) if texts[text] > len(acknowledged.dialogs_tried.get(text, ()))
        ],
        "incidents lost": sorted(set(acknowledged.incidents) - set(cad_incidents)),
        "incidents duplicated": [session["id"] for session in sessions if len(session["incidents"]) > 1],
        "replies sent twice": _repeated(sent),
        "replies dropped silently": _dropped(acknowledged, sessions, sent),
        "sessions with replies out of order": _out_of_order(replies, carrier_replies),
        "deliveries not shown": [
            each for each in acknowledged.delivered if replies.get(each, {}).get("status") != "delivered"
        ],
    }


def sip_replies(events, sessions):
    """As `compare` takes them. A reply that went to the wrong caller does not count for its session."""
    session_of = {
        (session["caller"], each["id"]): session["id"] for session, each in _messages(sessions, "out")
    }
    return [
        {"id": each.id, "session": session_of.get((each.caller, each.id), each.caller), "text": each.text}
        for each in events
        if each.text is not None
    ]


def wrong_endings(acknowledged, events):
    early, late, ended = [], [], set()
    for each in events:
        if each.text is None:
            ended.add(each.dialog)
            if each.at < acknowledged.ending_at.get(each.caller, inf):
                early.append(each)
        elif each.dialog in ended:
            late.append(each)
    return {"BYEs before a dispatcher ended the call": early, "replies sent after a BYE": late}


def ill_timed(acknowledged, attempts):
    """`attempts` has the words of every reply posted to the carrier, even if refused, and when it left."""

    def later_than(times, allowed=0):
        return [
            words
            for words, at in attempts
            if words in times and at > times[words] + allowed + _TRANSIT_SECONDS
        ]

    return {
        "replies sent past their expiry": later_than(acknowledged.queued_at, REPLY_EXPIRY_SECONDS),
        "replies sent after a request for silence": later_than(acknowledged.silenced_at),
    }


def still_queued(sessions):
    replies = [each for session, each in _messages(sessions, "out") if not _withdrawn(session, each)]
    incidents = [each for session in sessions for each in session["incidents"]]
    return [each["id"] for each in replies + incidents if each["status"] == "queued"]


def leaks(log, message_texts, secrets):
    lines = log.splitlines()
    return {
        "log lines with a message's text": [
            line for line in lines if TAG.search(line) or any(words in line for words in message_texts)
        ],
        "log lines with a secret": [line for line in lines if any(secret in line for secret in secrets)],
        "log lines with a full phone number": [line for line in lines if _FULL_NUMBER.search(line)],
    }


def verify_errors(verified):
    """The output of a finished `text911 audit verify` if it failed, or else an empty list."""
    output = (verified.stdout + verified.stderr).splitlines() or [f"exit {verified.returncode}"]
    return output if verified.returncode != 0 else []


def _dropped(acknowledged, sessions, sent):
    stored = {(session["id"], each["text"]) for session, each in _messages(sessions, "out")}
    marked = {
        (session["id"], each["text"])
        for session, each in _messages(sessions, "out")
        if each["status"] in ("failed", "unknown") or _withdrawn(session, each)
    }
    return sorted({*acknowledged.replies, *stored} - sent.keys() - marked)


def _withdrawn(session, reply):
    """The gateway holds replies to a silent caller, and its no-answer notice once a dispatcher answers."""
    # The closing message has no tag, and a request for silence that comes late from a spool holds it too.
    return reply["held"] and (
        reply["automatic"] or any(SILENCE_TAG in each["text"] for each in session["messages"])
    )


def _out_of_order(replies, carrier_replies):
    positions = defaultdict(list)
    for each in carrier_replies:
        if each["id"] in replies:
            positions[each["session"]].append(replies[each["id"]]["position"])
    return [session for session, order in positions.items() if order != sorted(order)]


def _messages(sessions, direction):
    return [
        (each, message)
        for each in sessions
        for message in each["messages"]
        if message["direction"] == direction
    ]


def _repeated(counts):
    return [key for key, count in counts.items() if count > 1]
