"""Sends one test text outside any session, and waits for its delivery status."""

import asyncio
import secrets
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from gateway.carriers.protocol import CarrierError, MaybeSent, Route, is_full_number
from gateway.directive.session import Delivery
from gateway.errors import SetupError
from gateway.runtime import Runtime
from gateway.service.rule_runner import reply_key
from gateway.settings import Settings
from gateway.store.database import Database
from gateway.store.repositories import self_tests
from gateway.util import phones

# The text asks for no reply, because a reply would open a session.
_TEXT = "This is a test of the text911 gateway. There is no emergency. Please do not reply."
_FEED_LINE = "911"  # a `webhook` carrier has no number in the settings
_POLL_SECONDS = 0.1


@dataclass(frozen=True, slots=True)
class SelfTest:
    """One test text. Every failure is raised as a `SetupError` that says what to fix."""

    carrier: str
    line: str
    phone: str

    @classmethod
    def of(cls, settings: Settings, phone: str, carrier: str | None, line: str | None) -> Self:
        phone, carrier = phones.normalize(phone), _choose_carrier(settings, carrier)
        if not is_full_number(phone):
            raise SetupError("--send-to must be a full mobile phone number, and never 911")
        if settings.carriers[carrier].listens:
            raise SetupError(
                f"carriers.{carrier} can only reply to a caller; ask the provider for a test call"
            )
        lines = {name: each.lines for name, each in settings.carriers.items()}
        if any(phone in each for each in lines.values()):
            raise SetupError("--send-to is one of the gateway's own numbers; give a mobile phone number")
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
            await expect(message_id)  # first, because a status can arrive before the send returns
            route, send_error = Route(message_id, self.line, self.phone), None
            try:
                carrier_id = await runtime.carriers[self.carrier].send(route, message_id, _TEXT)
                if carrier_id not in (None, "", message_id):
                    await expect(str(carrier_id))
            except MaybeSent as error:
                send_error = error  # a delivery status may still arrive
            except CarrierError as error:
                raise SetupError(f"the text was not sent: {error}; check carriers.{self.carrier}") from None
            status, detail = await _wait_for_final_status(database, keys, seconds)
        finally:
            await database.write(lambda uow: self_tests.forget(uow.sql, keys))
        if status is Delivery.FAILED:
            raise SetupError(f"the text was not delivered: {detail or 'the carrier gave no reason'}")
        if status is Delivery.SENT:
            raise SetupError(
                f"statuses arrived, but none reported delivery within {seconds:g} s; "
                "check that the phone is on, or give a longer --wait"
            )
        if status is not Delivery.DELIVERED:
            raise SetupError(self._no_status_message(runtime.settings, seconds, send_error))

    def _no_status_message(self, settings: Settings, seconds: float, send_error: MaybeSent | None) -> str:
        if send_error:
            return (
                f"the text may not have been sent: {send_error}; check carriers.{self.carrier} and try again"
            )
        return (
            f"the carrier accepted the text, but no status arrived within {seconds:g} s; check that "
            f"{settings.public_url}/carriers/{self.carrier}/status reaches {settings.listen}, "
            "and that the carrier signs with the credentials in the settings"
        )


def _choose_carrier(settings: Settings, carrier: str | None) -> str:
    names = list(settings.carriers)
    if not names:
        raise SetupError("no carrier is configured, so no text can be sent")
    if carrier is None and len(names) == 1:
        return names[0]
    if carrier is None or carrier not in names:
        raise SetupError(f"--carrier must name one of: {', '.join(names)}")
    return carrier


async def _wait_for_final_status(
    database: Database, keys: list[str], seconds: float
) -> tuple[Delivery, str | None]:
    """Waits past "sent", because a text that a carrier filters is reported as sent and then as failed."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            while True:
                status, detail = await database.read(self_tests.heard, keys)
                if status in (Delivery.DELIVERED, Delivery.FAILED):
                    return status, detail
                await asyncio.sleep(_POLL_SECONDS)
    return await database.read(self_tests.heard, keys)
