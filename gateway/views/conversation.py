"""Builds a session's messages from its events."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal

from gateway.directive import events as e
from gateway.directive.inputs import Part
from gateway.directive.session import Delivery, Translation
from gateway.reading.abbreviations import Abbreviation
from gateway.reading.cues import FoundCue
from gateway.util.model import Model


class Message(Model):
    id: str
    seq: int
    position: tuple[int, int]  # sort by this: it keeps the parts of a long text together and in order
    direction: Literal["in", "out"]
    text: str
    at: datetime
    by: str
    status: Delivery | Literal["received"]
    detail: str | None = None
    attachments: int = 0
    automatic: bool = False
    held: bool = False
    sent_at: datetime | None = None
    late: bool = False
    recovered: bool = False
    part: Part | None = None
    reaction: e.Reaction | None = None
    notices: tuple[str, ...] = ()
    cues: tuple[FoundCue, ...] = ()
    abbreviations: tuple[Abbreviation, ...] = ()
    translation: Translation | None = None
    translation_trouble: str | None = None


def conversation(records: Iterable[e.Record]) -> list[Message]:
    messages: dict[str, Message] = {}
    for record in records:
        if message := new_message(record):
            messages[message.id] = message
        elif (change := message_change(record)) and change["id"] in messages:
            messages[change["id"]] = messages[change["id"]].replace(**change)
    return sorted(messages.values(), key=lambda message: message.position)


def new_message(record: e.Record) -> Message | None:
    match event := record.event:
        case e.TextReceived(received=text):
            return Message(
                id=event.message,
                seq=record.seq,
                position=(event.follows or record.seq, text.part.index if text.part else 0),
                direction="in",
                text=text.text,
                at=record.at,
                by=record.actor.name,
                status="received",
                attachments=len(text.attachments),
                sent_at=text.sent_at,
                late=text.late,
                recovered=text.recovered,
                part=text.part,
                reaction=event.reaction,
                notices=text.notices,
                cues=event.cues,
                abbreviations=event.abbreviations,
            )
        case e.ReplyQueued():
            return Message(
                id=event.message,
                seq=record.seq,
                position=(record.seq, 0),
                direction="out",
                text=event.text,
                at=record.at,
                by=record.actor.name,
                status=Delivery.QUEUED,
                automatic=event.automatic,
                held=event.held,
                translation=event.translation,
            )
        case e.ReplyRelayed(reply=reply):
            return Message(
                id=event.message,
                seq=record.seq,
                position=(record.seq, 0),
                direction="out",
                text=reply.text,
                at=record.at,
                by=reply.by,
                status=reply.status or Delivery.SENT,
                sent_at=reply.at,
                notices=(f"In English: {reply.english}",)
                if reply.english and reply.english not in reply.text
                else (),
            )
    return None


def message_change(record: e.Record) -> dict[str, Any] | None:
    """The fields of an earlier message that this event changes, with its id."""
    match event := record.event:
        case e.Translated():
            return {
                "id": event.message,
                "translation": event.translation,
                "translation_trouble": event.trouble,
            }
        case e.ReplyHeld():
            return {"id": event.message, "held": True, **({"detail": event.reason} if event.reason else {})}
        case e.PartMended(part=part):
            return {"id": part.message, "text": part.text}
        case e.DeliveryReported():
            released = {} if event.status is Delivery.QUEUED else {"held": False}
            return {"id": event.message, "status": event.status, "detail": event.detail, **released}
    return None
