"""Compares what the gateway acknowledged with what it stored and delivered. It does no I/O."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from tests.support.crowd import TAG

# However it is punctuated, but not by chance within an id.
_WHOLE_NUMBER = re.compile(r"(?<![0-9a-f])1?\d{3}\W{0,2}555\W?01\d\d(?![0-9a-f])")


@dataclass
class Promises:
    texts: list = field(default_factory=list)  # (caller, words)
    replies: list = field(default_factory=list)  # (session, words)
    incidents: list = field(default_factory=list)
    delivered: list = field(default_factory=list)  # the replies whose last status was acknowledged
    unfinished: list = field(default_factory=list)  # whatever was refused or never answered


def compare(promises, sessions, carried, entered):
    """`carried` is each reply that the carrier took, in order, and `entered` each incident that CAD did."""
    texts = Counter((session["caller"], each["text"]) for session, each in _messages(sessions, "in"))
    replies = {each["id"]: each for _, each in _messages(sessions, "out")}
    taken = Counter((each["session"], each["text"]) for each in carried)
    return {
        "texts lost": [text for text in promises.texts if text not in texts],
        "texts doubled": _repeated(texts),
        "incidents lost": sorted(set(promises.incidents) - set(entered)),
        "incidents doubled": [session["id"] for session in sessions if len(session["incidents"]) > 1],
        "replies sent twice": _repeated(taken),
        "replies dropped unmarked": _dropped(promises, sessions, taken),
        "sessions with replies out of order": _out_of_order(replies, carried),
        "deliveries not shown": [
            each for each in promises.delivered if replies.get(each, {}).get("status") != "delivered"
        ],
    }


def still_queued(sessions):
    replies = [each for _, each in _messages(sessions, "out") if not _withdrawn(each)]
    incidents = [each for session in sessions for each in session["incidents"]]
    return [each["id"] for each in replies + incidents if each["status"] == "queued"]


def leaks(log, wordings, secrets):
    lines = log.splitlines()
    return {
        "log lines with a message's text": [
            line for line in lines if TAG.search(line) or any(words in line for words in wordings)
        ],
        "log lines with a secret": [line for line in lines if any(secret in line for secret in secrets)],
        "log lines with a whole number": [line for line in lines if _WHOLE_NUMBER.search(line)],
    }


def complaints(verified):
    """Of a finished `text911 audit verify`."""
    said = (verified.stdout + verified.stderr).splitlines() or [f"exit {verified.returncode}"]
    return said if verified.returncode != 0 else []


def _dropped(promises, sessions, taken):
    stored = {(session["id"], each["text"]): each for session, each in _messages(sessions, "out")}
    marked = {
        key for key, each in stored.items() if each["status"] in ("failed", "unknown") or _withdrawn(each)
    }
    return sorted({*promises.replies, *stored} - taken.keys() - marked)


def _withdrawn(reply):
    """The gateway takes back its own notice that nobody has answered, once somebody has."""
    return reply["automatic"] and reply["held"]


def _out_of_order(replies, carried):
    positions = defaultdict(list)
    for each in carried:
        if each["id"] in replies:
            positions[each["session"]].append(replies[each["id"]]["position"])
    return [session for session, order in positions.items() if order != sorted(order)]


def _messages(sessions, direction):
    return [(each, said) for each in sessions for said in each["messages"] if said["direction"] == direction]


def _repeated(counts):
    return [key for key, count in counts.items() if count > 1]
