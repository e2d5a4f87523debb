"""Sends messages to the translator. The originals are delivered first, so it delays none."""

import asyncio
from dataclasses import dataclass
from datetime import timedelta
from functools import partial

import httpx

from gateway.delivery.worker import ATTEMPT_TIMEOUT_SECONDS, SendResult
from gateway.directive.actors import GATEWAY
from gateway.directive.commands import LONGEST_TEXT
from gateway.directive.inputs import TranslationReport
from gateway.location.finder import find_places, spans_of
from gateway.location.place import Place
from gateway.reading.language import ENGLISH
from gateway.reading.reader import reader_for
from gateway.service.map_cache import MapCache
from gateway.service.queries import Queries
from gateway.service.rule_runner import RuleRunner
from gateway.store.outbox import Claim
from gateway.store.outbox_items import TranslationItem
from gateway.store.unit_of_work import UnitOfWork
from gateway.translators import NotTranslated, Translator, translate
from gateway.util.clock import Clock
from gateway.views.conversation import Message
from gateway.workers.maps import places_in
from gateway.workers.process import Unavailable, WorkerProcess

# Any later, and the caller would take it for a new message.
_TOO_LATE = timedelta(seconds=30)
_TEXTS_AT_ONCE = 10


@dataclass(frozen=True, slots=True)
class TranslationSender:
    translator: Translator | None
    http: httpx.AsyncClient
    queries: Queries
    map_cache: MapCache
    worker_process: WorkerProcess
    rules: RuleRunner
    clock: Clock

    async def attempt(self, claim: Claim) -> SendResult:
        item = claim.item
        assert isinstance(item, TranslationItem)
        messages = await self.queries.latest_messages(item.session)
        due = [each for each in messages if _is_due(each, item)][-_TEXTS_AT_ONCE:]
        reports = await asyncio.gather(*(self._translate(each, item.language) for each in due))

        def record(uow: UnitOfWork) -> None:
            for message, report in zip(due, reports, strict=True):
                if report and (report.text or report.trouble != message.translation_trouble):
                    self.rules.apply(uow, item.session, report, GATEWAY, self.clock())

        return SendResult(failed=any(each and each.trouble for each in reports), record=record)

    async def _translate(self, message: Message, language: str) -> TranslationReport | None:
        text, ours = message.text[:LONGEST_TEXT], message.direction == "out"
        source, target = (ENGLISH, language) if ours else (language, ENGLISH)
        addresses = spans_of(await self._places_in(text))
        judge = reader_for(self.rules.profile).language
        if self.translator is None or judge.detect(judge.weigh(text, ignore=addresses)) == target:
            return None
        report = TranslationReport(message=message.id, language=language, english=text if ours else None)
        try:
            if ours and self.clock() - message.at > _TOO_LATE:
                raise NotTranslated("It is too late to send a translation")
            async with asyncio.timeout(ATTEMPT_TIMEOUT_SECONDS):
                done = await translate(
                    self.translator, self.http, text, source=source, target=target, keep=addresses
                )
        except (NotTranslated, TimeoutError) as error:
            return report.replace(trouble=str(error) or "The translator did not answer")
        return None if done == text else report.replace(text=done)

    async def _places_in(self, text: str) -> list[Place]:
        try:
            return await self.worker_process.run(places_in, text)
        except Unavailable:
            return await self.map_cache.query(partial(find_places, text))


def _is_due(message: Message, item: TranslationItem) -> bool:
    if item.reply:
        return message.id == item.reply and not message.held
    translated = message.translation and message.translation.language == item.language
    return message.direction == "in" and not (translated or message.reaction)
