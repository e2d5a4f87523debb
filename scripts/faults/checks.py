"""Compares what the gateway acknowledged with what it stored and delivered. It does no I/O."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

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


def compare(acknowledged, sessions, carrier_replies, cad_incidents):
    """`carrier_replies` is what the carrier accepted, in order. `cad_incidents` is what CAD accepted."""
    texts = Counter((session["caller"], each["text"]) for session, each in _messages(sessions, "in"))
    replies = {each["id"]: each for _, each in _messages(sessions, "out")}
    sent = Counter((each["session"], each["text"]) for each in carrier_replies)
    return {
        "texts lost": [text for text in acknowledged.texts if text not in texts],
        "texts duplicated": _repeated(texts),
        "incidents lost": sorted(set(acknowledged.incidents) - set(cad_incidents)),
        "incidents duplicated": [session["id"] for session in sessions if len(session["incidents"]) > 1],
        "replies sent twice": _repeated(sent),
        "replies dropped silently": _dropped(acknowledged, sessions, sent),
        "sessions with replies out of order": _out_of_order(replies, carrier_replies),
        "deliveries not shown": [
            each for each in acknowledged.delivered if replies.get(each, {}).get("status") != "delivered"
        ],
    }


def ill_timed(acknowledged, attempts):
    """`attempts` has the words and arrival time of every reply posted to the carrier, even if refused."""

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
    replies = [each for _, each in _messages(sessions, "out") if not _withdrawn(each)]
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
    stored = {(session["id"], each["text"]): each for session, each in _messages(sessions, "out")}
    marked = {
        key for key, each in stored.items() if each["status"] in ("failed", "unknown") or _withdrawn(each)
    }
    return sorted({*acknowledged.replies, *stored} - sent.keys() - marked)


def _withdrawn(reply):
    """The gateway holds replies to a silent caller, and its no-answer notice once a dispatcher answers."""
    return reply["held"] and (reply["automatic"] or SILENCE_TAG in reply["text"])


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
