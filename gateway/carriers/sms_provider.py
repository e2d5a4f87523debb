"""What the providers of ordinary numbers have in common: settings, keywords and ways of refusing."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import parse_qs, urlsplit

import httpx
from pydantic import AfterValidator, BeforeValidator, Field, SecretStr

from gateway.carriers.lenient_json import dig, words
from gateway.carriers.protocol import MaybeSent, NotSent, Undeliverable, Webhook
from gateway.errors import Malformed
from gateway.util import phones
from gateway.util.json_body import read_json
from gateway.util.model import Model

# Providers keep trying for hours, by when a dispatcher's question would only frighten.
VALID_SECONDS = 600

INVALID = "The number is invalid or unknown"
NOT_MOBILE = "The number is not a mobile phone"
UNREACHABLE = "The phone is off or unreachable"
OPTED_OUT = "The caller opted out, so our replies are blocked"
FILTERED = "The carrier filtered the message"
EXPIRED = "The message expired on its way"
UNREGISTERED = "Our number is not registered for 10DLC"
NOT_OURS = "Our number is not set up for this on the account"

_OPT_OUTS = ("STOP", "STOPALL", "STOP ALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "REVOKE", "OPTOUT")
_LONGEST_CODE = 20


def _not_blank(secret: SecretStr) -> SecretStr:
    if not secret.get_secret_value().strip():
        raise ValueError("must not be empty")  # anyone can sign with nothing
    return secret


def _split(numbers: object) -> object:
    """An environment variable can't hold a list."""
    return numbers.split(",") if isinstance(numbers, str) else numbers


Secret = Annotated[SecretStr, AfterValidator(_not_blank)]
_Number = Annotated[str, Field(min_length=1), AfterValidator(phones.normalize)]


class ProviderSettings(Model):
    number: _Number
    numbers: Annotated[tuple[_Number, ...], BeforeValidator(_split)] = ()  # the others on the account

    @property
    def lines(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((self.number, *self.numbers)))


@dataclass(frozen=True, slots=True)
class Provider:
    """Puts what a provider does into a dispatcher's words."""

    name: str
    errors: Mapping[str, str]
    code_at: tuple[str | int, ...] = ()  # where the body of a refusal has its error code, if it has one
    answers: tuple[str, ...] = ()  # the words that it answers itself

    def notices(self, text: str) -> tuple[str, ...]:
        word = text.strip().upper()
        if word in _OPT_OUTS:
            return (
                f"{self.name} may take this word as an opt-out and block our replies. "
                "Treat it as an emergency text.",
            )
        if word in self.answers:
            return (f"{self.name} may have sent the caller an automatic answer to this word.",)
        return ()

    def in_words(self, code: object) -> str:
        if not code:
            return f"{self.name} gave no reason"
        code = words(code)[:_LONGEST_CODE]
        return f"{self.errors.get(code, f'{self.name} refused it')} (error {code})"

    def accepted(self, response: httpx.Response) -> object:
        """The body of an answer that says yes. Any other is raised as what it means for a send."""
        status = response.status_code
        if status == httpx.codes.TOO_MANY_REQUESTS:
            raise NotSent(f"{self.name} is limiting our rate")
        if response.is_server_error:
            raise MaybeSent(f"{self.name} answered {status}")
        try:
            body = read_json(response.content)
        except Malformed:
            body = None
        if not response.is_success:
            raise Undeliverable(self._refusal(status, body))
        if not isinstance(body, dict):
            raise MaybeSent(f"{self.name}'s answer could not be read")
        return body

    def _refusal(self, status: int, body: object) -> str:
        if self.code_at and (code := dig(body, *self.code_at)):
            return self.in_words(code)
        what = "our credentials" if status in (401, 403) else "it"
        return f"{self.name} refused {what} (HTTP {status})"


def status_url(routes_url: str, message_id: str) -> str:
    """Our own id rides in the URL, since a status can come before the answer that gives the provider's."""
    return f"{routes_url}/status?message={message_id}"


def our_id(webhook: Webhook) -> str | None:
    return parse_qs(urlsplit(webhook.url).query).get("message", [None])[0]
