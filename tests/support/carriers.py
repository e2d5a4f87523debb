"""Each provider's side of the wire, so that one test can be run against them all."""

import json
import uuid
from datetime import UTC, datetime
from urllib.parse import parse_qsl, urlencode

import httpx
from standardwebhooks.webhooks import Webhook
from twilio.request_validator import RequestValidator

from tests.support.people import CALLER, LINE

PUBLIC_URL = "https://text.psap.example"
SECRET = "whsec_dGVzdHMgb25seSB0ZXN0cyBvbmx5IHRlc3RzIG9ubHk="
WRONG_SECRET = "whsec_c29tZW9uZSBlbHNlIHNvbWVvbmUgZWxzZSBzb21lb25l"
ACCOUNT = "AC" + "0" * 32


def signed(body, secret=SECRET, at=None):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    webhook_id, at = uuid.uuid4().hex, at or datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "webhook-id": webhook_id,
        "webhook-timestamp": str(int(at.timestamp())),
        "webhook-signature": Webhook(secret).sign(webhook_id, at, body),
    }
    return body, headers


def verified(body, headers):
    return Webhook(SECRET).verify(body, dict(headers))


class Tcc:
    name = "tcc"
    send_url = "http://tcc.example/send"
    settings = {"kind": "webhook", "secret": SECRET, "send_url": send_url}
    signature_header = "webhook-signature"
    id_field, sender_field = "id", "from"

    def text(self, text, *, sender=CALLER, carrier_id=None, attachments=0, **more):
        media = [
            {"content_type": "image/jpeg", "url": f"https://mms.example/{n}"} for n in range(attachments)
        ]
        fields = {"id": carrier_id or uuid.uuid4().hex, "from": sender, "to": LINE, "text": text}
        return fields | {"attachments": media} | more

    def status(self, message_id, status):
        return "/carriers/tcc/status", {"id": message_id, "status": status}

    def sign(self, path, fields, secret=SECRET):
        return signed(fields, secret)

    def accepted(self, request):
        return httpx.Response(204)

    def read_sent(self, request):
        payload = verified(request.content, request.headers)
        return (payload["from"], payload["to"], payload["text"]) if "text" in payload else None


class Twilio:
    name = "twilio"
    send_url = f"http://twilio.example/2010-04-01/Accounts/{ACCOUNT}/Messages.json"
    settings = {
        "kind": "twilio",
        "account_sid": ACCOUNT,
        "auth_token": SECRET,
        "number": LINE,
        "api_url": "http://twilio.example",
    }
    signature_header = "X-Twilio-Signature"
    id_field, sender_field = "MessageSid", "From"

    def text(self, text, *, sender=CALLER, carrier_id=None, attachments=0, **more):
        media = {f"MediaUrl{n}": f"https://mms.example/{n}" for n in range(attachments)}
        sid = carrier_id or f"SM{uuid.uuid4().hex}"
        return (
            {"MessageSid": sid, "From": sender, "To": LINE, "Body": text, "NumMedia": str(attachments)}
            | media
            | more
        )

    def status(self, message_id, status):
        return f"/carriers/twilio/status?message={message_id}", {"MessageSid": "SM1", "MessageStatus": status}

    def sign(self, path, fields, secret=SECRET):
        signature = RequestValidator(secret).compute_signature(PUBLIC_URL + path, fields)
        headers = {"content-type": "application/x-www-form-urlencoded", self.signature_header: signature}
        return urlencode(fields, doseq=False).encode(), headers

    def accepted(self, request):
        return httpx.Response(201, json={"sid": f"SM{uuid.uuid4().hex}", "status": "queued"})

    def read_sent(self, request):
        form = dict(parse_qsl(request.content.decode()))
        return form["From"], form["To"], form["Body"]


TCC, TWILIO = Tcc(), Twilio()
PROVIDERS = (TCC, TWILIO)
