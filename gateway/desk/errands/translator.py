"""The errand that takes messages to the translator. Their originals have gone ahead, so it delays none."""

import asyncio
from dataclasses import dataclass
from datetime import timedelta
from functools import partial

import httpx

from gateway.basics.clock import Clock
from gateway.desk.archive import Archive
from gateway.desk.clerk import Clerk
from gateway.desk.courier import TRY_SECONDS, Outcome
from gateway.desk.map_room import MapRoom
from gateway.directive.actors import GATEWAY
from gateway.directive.commands import LONGEST_TEXT
from gateway.directive.reports import TranslationReport
from gateway.location.finder import find_places, spans_of
from gateway.reading.language import ENGLISH
from gateway.reading.reader import reader_for
from gateway.store.ledger import Ledger
from gateway.store.outbox import Claim
from gateway.store.parcels import TranslationParcel
from gateway.translators import NotTranslated, Translator, translate
from gateway.views.conversation import Message

# Any later, and the caller would take it for a new message.
_TOO_LATE = timedelta(seconds=30)
_TEXTS_AT_ONCE = 10


@dataclass(frozen=True, slots=True)
class ToTranslator:
    translator: Translator | None
    http: httpx.AsyncClient
    archive: Archive
    map_room: MapRoom
    clerk: Clerk
    clock: Clock

    async def attempt(self, claim: Claim) -> Outcome:
        parcel = claim.parcel
        assert isinstance(parcel, TranslationParcel)
        messages = await self.archive.latest_messages(parcel.session)
        due = [each for each in messages if _is_due(each, parcel)][-_TEXTS_AT_ONCE:]
        reports = await asyncio.gather(*(self._translate(each, parcel.language) for each in due))

        def record(ledger: Ledger) -> None:
            for message, report in zip(due, reports, strict=True):
                if report and (report.text or report.trouble != message.translation_trouble):
                    self.clerk.run(ledger, parcel.session, report, GATEWAY, self.clock())

        return Outcome(failed=any(each and each.trouble for each in reports), record=record)

    async def _translate(self, message: Message, language: str) -> TranslationReport | None:
        text, ours = message.text[:LONGEST_TEXT], message.direction == "out"
        source, target = (ENGLISH, language) if ours else (language, ENGLISH)
        addresses = spans_of(await self.map_room.consult(partial(find_places, text)))
        judge = reader_for(self.clerk.profile).language
        if self.translator is None or judge.verdict(judge.weigh(text, ignore=addresses)) == target:
            return None
        report = TranslationReport(message=message.id, language=language, english=text if ours else None)
        try:
            if ours and self.clock() - message.at > _TOO_LATE:
                raise NotTranslated("It is too late to send a translation")
            async with asyncio.timeout(TRY_SECONDS):
                done = await translate(
                    self.translator, self.http, text, source=source, target=target, keep=addresses
                )
        except (NotTranslated, TimeoutError) as error:
            return report.but(trouble=str(error) or "The translator did not answer")
        return None if done == text else report.but(text=done)


def _is_due(message: Message, parcel: TranslationParcel) -> bool:
    if parcel.reply:
        return message.id == parcel.reply
    translated = message.translation and message.translation.language == parcel.language
    return message.direction == "in" and not (translated or message.reaction)
