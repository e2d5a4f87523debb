"""Machine translation, by LibreTranslate or Google Cloud Translation (Basic, v2)."""

import re
from itertools import pairwise
from typing import Annotated, Any, Literal

import httpx
from pydantic import SecretStr, StringConstraints, TypeAdapter

from gateway.util.https import unreachable
from gateway.util.model import Model
from gateway.util.signing import Url
from gateway.util.text import storable

_TRANSLATIONS = TypeAdapter(
    list[Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=4000)]]
)
_MENTIONS_KEY = re.compile("api[ _]key", re.IGNORECASE)


class NotTranslated(Exception):
    pass


class LibreTranslate(Model):
    kind: Literal["libretranslate"]
    url: Url
    api_key: SecretStr | None = None

    async def request_translation(self, http: httpx.AsyncClient, request: dict[str, Any]) -> Any:
        key = {"api_key": self.api_key.get_secret_value()} if self.api_key else {}
        response = await http.post(f"{self.url.rstrip('/')}/translate", json=request | key)
        return response.raise_for_status().json()["translatedText"]


class GoogleTranslate(Model):
    kind: Literal["google"]
    api_key: SecretStr
    url: Url = "https://translation.googleapis.com"

    async def request_translation(self, http: httpx.AsyncClient, request: dict[str, Any]) -> Any:
        # The key goes in a header, because a query string would end up in logs.
        headers = {"X-goog-api-key": self.api_key.get_secret_value()}
        response = await http.post(
            f"{self.url.rstrip('/')}/language/translate/v2", json=request, headers=headers
        )
        return [each["translatedText"] for each in response.raise_for_status().json()["data"]["translations"]]


Translator = LibreTranslate | GoogleTranslate


async def translate(
    translator: Translator,
    http: httpx.AsyncClient,
    text: str,
    *,
    source: str,
    target: str,
    keep: list[tuple[int, int]],
) -> str:
    """The spans in `keep` are not sent, so that a name such as "Parque St" is not translated."""
    edges = [0, *(edge for span in keep for edge in span), len(text)]
    pieces = [text[start:end].strip() for start, end in pairwise(edges)]
    to_translate = [at for at in range(0, len(pieces), 2) if any(map(str.isalpha, pieces[at]))]
    if not to_translate:
        return text
    request = {"q": [pieces[at] for at in to_translate], "source": source, "target": target, "format": "text"}
    try:
        for at, translated in zip(
            to_translate,
            _TRANSLATIONS.validate_python(await translator.request_translation(http, request)),
            strict=True,
        ):
            pieces[at] = storable(translated)
    except httpx.HTTPStatusError as error:
        raise NotTranslated(f"The translator {_describe_rejection(error.response)}") from None
    except httpx.HTTPError as error:
        raise NotTranslated(unreachable("The translator", error)) from None
    except (ValueError, LookupError, TypeError, RecursionError):
        raise NotTranslated("The translator's response could not be read") from None
    return " ".join(piece for piece in pieces if piece)


def _describe_rejection(response: httpx.Response) -> str:
    """Google returns 400 both for a bad key and for an unsupported language, so only the body tells which."""
    status = response.status_code
    if status in (400, 401, 403) and _MENTIONS_KEY.search(response.text):
        return f"refused our API key (HTTP {status})"
    return "may not support this language" if status == 400 else f"returned HTTP {status}"
