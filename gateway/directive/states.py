"""The session state machine: its states, triggers and transition table.

A rule changes state only through a trigger, and a trigger is allowed only in the states that its row lists.
`unresponsive`, `transferring`, `transferred` and `closing` are side states: a session *resumes* from one into
`questioning` if its location is verified, and otherwise into `locating`. `ended` is final, and only a
dispatcher can end a session, either here or at the peer that accepted it.
"""

from collections.abc import Mapping
from enum import Enum, StrEnum, auto
from typing import Literal


class State(StrEnum):
    WAITING = auto()
    LOCATING = auto()
    QUESTIONING = auto()
    UNRESPONSIVE = auto()
    TRANSFERRING = auto()
    TRANSFERRED = auto()
    CLOSING = auto()
    ENDED = auto()


class Trigger(StrEnum):
    CALLER_TEXT = auto()
    ACCEPT = auto()
    SEND = auto()
    CONFIRM_LOCATION = auto()
    UNVERIFY = auto()  # a verified location is replaced by one that is not
    SEND_NONRESPONSE = auto()
    TRANSFER = auto()
    RELAY = auto()  # a transfer by voice: the session stays with this agency
    SETTLE_TRANSFER = auto()  # another desk accepts the transfer, or the session is returned
    PEER_ACCEPT = auto()
    PEER_END = auto()
    HAND_BACK = auto()  # returns the session to the gateway that transferred it here
    REQUEUE = auto()  # the session's desk was removed from the profile
    CLOSE = auto()
    END = auto()
    WORK = auto()  # any other work by the dispatcher, such as incidents, answers and handovers
    ANNOTATE = auto()  # marks and notes, which are allowed before the session is answered


class _Marker(Enum):
    RESUME = auto()


RESUME: Literal[_Marker.RESUME] = _Marker.RESUME
Target = State | Literal[_Marker.RESUME]

_ACTIVE = (State.LOCATING, State.QUESTIONING, State.UNRESPONSIVE, State.CLOSING)
_ANSWERED = (*_ACTIVE, State.TRANSFERRING, State.TRANSFERRED)
_OPEN = (State.WAITING, *_ANSWERED)


def _stay(states: tuple[State, ...]) -> dict[State, Target]:
    return {state: state for state in states}


TRANSITIONS: Mapping[Trigger, Mapping[State, Target]] = {
    Trigger.CALLER_TEXT: _stay(_OPEN) | {State.UNRESPONSIVE: RESUME},
    Trigger.ACCEPT: {State.WAITING: RESUME},
    Trigger.SEND: _stay(_ANSWERED) | {State.CLOSING: RESUME},
    Trigger.CONFIRM_LOCATION: _stay(_ANSWERED) | {State.LOCATING: State.QUESTIONING},
    Trigger.UNVERIFY: _stay(_ANSWERED) | {State.QUESTIONING: State.LOCATING},
    Trigger.SEND_NONRESPONSE: dict.fromkeys(_ACTIVE, State.UNRESPONSIVE),
    Trigger.TRANSFER: dict.fromkeys(_ACTIVE, State.TRANSFERRING),
    Trigger.RELAY: _stay(_ACTIVE) | {State.CLOSING: RESUME},
    Trigger.SETTLE_TRANSFER: {State.TRANSFERRING: RESUME, State.TRANSFERRED: RESUME},
    Trigger.PEER_ACCEPT: {State.TRANSFERRING: State.TRANSFERRED},
    Trigger.PEER_END: {State.TRANSFERRED: State.ENDED},
    Trigger.HAND_BACK: dict.fromkeys((State.WAITING, *_ACTIVE), State.ENDED),
    Trigger.REQUEUE: dict.fromkeys((State.WAITING, *_ACTIVE), State.WAITING),
    Trigger.CLOSE: dict.fromkeys(_ACTIVE, State.CLOSING),
    Trigger.END: dict.fromkeys(_ACTIVE, State.ENDED),
    Trigger.WORK: _stay(_ANSWERED),
    Trigger.ANNOTATE: _stay(_OPEN),
}


def next_state(state: State, trigger: Trigger, *, verified: bool) -> State | None:
    target = TRANSITIONS[trigger].get(state)
    if target is RESUME:
        return State.QUESTIONING if verified else State.LOCATING
    return target


def diagram() -> str:
    """The transition table as a Mermaid state diagram."""
    lines = ["stateDiagram-v2", "    state resume <<choice>>", f"    [*] --> {State.WAITING}: caller_text"]
    for state in State:
        edges: dict[str, list[str]] = {}
        for trigger, row in TRANSITIONS.items():
            if (target := row.get(state, state)) is not state:
                edges.setdefault(target.name.lower(), []).append(trigger)
        lines += [f"    {state} --> {target}: {', '.join(triggers)}" for target, triggers in edges.items()]
    lines += [
        f"    resume --> {State.QUESTIONING}: location verified",
        f"    resume --> {State.LOCATING}: not verified",
    ]
    return "\n".join(lines)
