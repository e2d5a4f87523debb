"""The states of a session and every way between them.

A rule changes state only by pulling a trigger, and a trigger works only in the states of its row.
`unresponsive`, `transferring`, `transferred` and `closing` are side states: a session *resumes* from
one into `questioning` if its location is verified, and otherwise into `locating`. No row leads out
of `ended`, and only a dispatcher's triggers lead in: ours, or that of the peer who has the session.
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
    SEND_NONRESPONSE = auto()
    TRANSFER = auto()
    RELAY = auto()  # a transfer by voice: the session stays ours
    SETTLE_TRANSFER = auto()  # a desk accepts it, or it comes back
    PEER_ACCEPT = auto()
    PEER_END = auto()
    HAND_BACK = auto()  # to the gateway that transferred it here, where it goes on
    CLOSE = auto()
    END = auto()
    WORK = auto()  # incidents, answers, hand-overs: whatever else its dispatcher does
    ANNOTATE = auto()  # marks and notes, which can't wait for an answer


class _Marker(Enum):
    RESUME = auto()


RESUME: Literal[_Marker.RESUME] = _Marker.RESUME
Target = State | Literal[_Marker.RESUME]

_IN_HAND = (State.LOCATING, State.QUESTIONING, State.UNRESPONSIVE, State.CLOSING)
_ANSWERED = (*_IN_HAND, State.TRANSFERRING, State.TRANSFERRED)
_OPEN = (State.WAITING, *_ANSWERED)


def _stay(states: tuple[State, ...]) -> dict[State, Target]:
    return {state: state for state in states}


TRANSITIONS: Mapping[Trigger, Mapping[State, Target]] = {
    Trigger.CALLER_TEXT: _stay(_OPEN) | {State.UNRESPONSIVE: RESUME},
    Trigger.ACCEPT: {State.WAITING: State.LOCATING},
    Trigger.SEND: _stay(_ANSWERED) | {State.CLOSING: RESUME},
    Trigger.CONFIRM_LOCATION: _stay(_ANSWERED) | {State.LOCATING: State.QUESTIONING},
    Trigger.SEND_NONRESPONSE: dict.fromkeys(_IN_HAND, State.UNRESPONSIVE),
    Trigger.TRANSFER: dict.fromkeys(_IN_HAND, State.TRANSFERRING),
    Trigger.RELAY: _stay(_IN_HAND) | {State.CLOSING: RESUME},
    Trigger.SETTLE_TRANSFER: {State.TRANSFERRING: RESUME, State.TRANSFERRED: RESUME},
    Trigger.PEER_ACCEPT: {State.TRANSFERRING: State.TRANSFERRED},
    Trigger.PEER_END: {State.TRANSFERRED: State.ENDED},
    Trigger.HAND_BACK: dict.fromkeys((State.WAITING, *_IN_HAND), State.ENDED),
    Trigger.CLOSE: dict.fromkeys(_IN_HAND, State.CLOSING),
    Trigger.END: dict.fromkeys(_IN_HAND, State.ENDED),
    Trigger.WORK: _stay(_ANSWERED),
    Trigger.ANNOTATE: _stay(_OPEN),
}


def next_state(state: State, trigger: Trigger, *, verified: bool) -> State | None:
    target = TRANSITIONS[trigger].get(state)
    if target is RESUME:
        return State.QUESTIONING if verified else State.LOCATING
    return target


def diagram() -> str:
    """The table's changes of state, in Mermaid."""
    lines = ["stateDiagram-v2", "    state resume <<choice>>", f"    [*] --> {State.WAITING}: caller_text"]
    for state in State:
        ways: dict[str, list[str]] = {}
        for trigger, row in TRANSITIONS.items():
            if (target := row.get(state, state)) is not state:
                ways.setdefault(target.name.lower(), []).append(trigger)
        lines += [f"    {state} --> {target}: {', '.join(triggers)}" for target, triggers in ways.items()]
    lines += [
        f"    resume --> {State.QUESTIONING}: location verified",
        f"    resume --> {State.LOCATING}: not verified",
    ]
    return "\n".join(lines)
