"""Sends one text outside any session, and waits to hear that it arrived."""

import asyncio
import secrets
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from gateway.carriers.protocol import CarrierError, MaybeSent, Route, is_a_phone
from gateway.carriers.sms_provider import ProviderSettings
from gateway.directive.session import Delivery
from gateway.errors import SetupError
from gateway.runtime import Runtime
from gateway.service.rule_runner import reply_key
from gateway.settings import Settings
from gateway.store.database import Database
from gateway.store.repositories import self_tests
from gateway.util import phones

# An answer would open a session.
_TEXT = "This is a test of the text911 gateway. There is no emergency. Please do not reply."
_FEED_LINE = "911"  # a provider's feed has no number in the settings
_POLL_SECONDS = 0.1


@dataclass(frozen=True, slots=True)
class SelfTest:
    """Whatever stands in its way is raised as a `SetupError` that says what to mend."""

    carrier: str
    line: str
    phone: str

    @classmethod
    def of(cls, settings: Settings, phone: str, carrier: str | None, line: str | None) -> Self:
        phone, carrier = phones.normalize(phone), _chosen(settings, carrier)
        if not is_a_phone(phone):
            raise SetupError("--send-to must be a mobile phone's whole number, and never 911")
        lines = {
            name: each.lines for name, each in settings.carriers.items() if isinstance(each, ProviderSettings)
        }
        if any(phone in each for each in lines.values()):
            raise SetupError("--send-to is one of the gateway's own numbers; give a mobile phone's")
        own = lines.get(carrier)
        line = phones.normalize(line) if line else own[0] if own else _FEED_LINE
        if own and line not in own:
            raise SetupError(f"--from must be a number of carriers.{carrier}: {', '.join(own)}")
        return cls(carrier, line, phone)

    async def run(self, runtime: Runtime, seconds: float) -> None:
        database, message_id = runtime.database, f"test-{secrets.token_hex(8)}"
        keys: list[str] = []

        async def expect(an_id: str) -> None:
            keys.append(key := reply_key(self.carrier, an_id))
            await database.write(lambda uow: self_tests.expect(uow.sql, key))

        try:
            await expect(message_id)  # first, since a status can beat the answer to the send
            route, doubt = Route(message_id, self.line, self.phone), None
            try:
                carrier_id = await runtime.carriers[self.carrier].send(route, message_id, _TEXT)
                if carrier_id not in (None, "", message_id):
                    await expect(str(carrier_id))
            except MaybeSent as error:
                doubt = error  # a status may yet settle it
            except CarrierError as error:
                raise SetupError(f"the text was not sent: {error}; check carriers.{self.carrier}") from None
            status, detail = await _last_word(database, keys, seconds)
        finally:
            await database.write(lambda uow: self_tests.forget(uow.sql, keys))
        if status is Delivery.FAILED:
            raise SetupError(f"the text was not delivered: {detail or 'the carrier gave no reason'}")
        if status is Delivery.SENT:
            raise SetupError(
                f"statuses come back, but none said delivered within {seconds:g} s; "
                "check that the phone is on, or give a longer --wait"
            )
        if status is not Delivery.DELIVERED:
            raise SetupError(self._unheard(runtime.settings, seconds, doubt))

    def _unheard(self, settings: Settings, seconds: float, doubt: MaybeSent | None) -> str:
        if doubt:
            return f"the text may not have gone: {doubt}; check carriers.{self.carrier} and try again"
        return (
            f"the carrier took the text, but no status came back within {seconds:g} s; check that "
            f"{settings.public_url}/carriers/{self.carrier}/status reaches {settings.listen}, "
            "and that the carrier signs with the credentials in the settings"
        )


def _chosen(settings: Settings, carrier: str | None) -> str:
    names = list(settings.carriers)
    if not names:
        raise SetupError("no carrier is set, so no text can be sent")
    if carrier is None and len(names) == 1:
        return names[0]
    if carrier is None or carrier not in names:
        raise SetupError(f"--carrier must name one of: {', '.join(names)}")
    return carrier


async def _last_word(database: Database, keys: list[str], seconds: float) -> tuple[Delivery, str | None]:
    """Sent is not the last word: a text that carriers filter is reported as sent, and then as failed."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            while True:
                status, detail = await database.read(self_tests.heard, keys)
                if status in (Delivery.DELIVERED, Delivery.FAILED):
                    return status, detail
                await asyncio.sleep(_POLL_SECONDS)
    return await database.read(self_tests.heard, keys)
