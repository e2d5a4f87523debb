"""Each provider's side of the wire, so that one test can be run against them all."""

import base64
import json
import uuid
from datetime import UTC, datetime
from hashlib import sha256
from urllib.parse import parse_qsl, urlencode

import httpx
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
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


def basic(name, secret):
    return "Basic " + base64.b64encode(f"{name}:{secret}".encode()).decode()


def _id_or_new(carrier_id):
    return uuid.uuid4().hex if carrier_id is None else carrier_id


def _media(count):
    return [{"content_type": "image/jpeg", "url": f"https://mms.example/{n}"} for n in range(count)]


def _json(fields):
    return fields if isinstance(fields, bytes) else json.dumps(fields).encode()


def _private_key(secret):
    return Ed25519PrivateKey.from_private_bytes(sha256(secret.encode()).digest())


class Tcc:
    name = "tcc"
    send_url = "http://tcc.example/send"
    settings = {"kind": "webhook", "secret": SECRET, "send_url": send_url}
    signature_header = "webhook-signature"
    id_field, sender_field = "id", "from"

    def text(self, text, *, sender=CALLER, line=LINE, carrier_id=None, attachments=0, **more):
        fields = {"id": _id_or_new(carrier_id), "from": sender, "to": line, "text": text}
        return fields | {"attachments": _media(attachments)} | more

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

    def text(self, text, *, sender=CALLER, line=LINE, carrier_id=None, attachments=0, **more):
        media = {f"MediaUrl{n}": f"https://mms.example/{n}" for n in range(attachments)}
        sid = _id_or_new(carrier_id)
        return (
            {"MessageSid": sid, "From": sender, "To": line, "Body": text, "NumMedia": str(attachments)}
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


class Bandwidth:
    name = "bandwidth"
    send_url = "http://bandwidth.example/api/v2/users/9900000/messages"
    settings = {
        "kind": "bandwidth",
        "username": "hooks",
        "password": SECRET,
        "account_id": "9900000",
        "application_id": "app-1",
        "number": LINE,
        "api_token": "token",
        "api_secret": SECRET,
        "api_url": "http://bandwidth.example",
    }
    signature_header = "Authorization"
    id_field, sender_field = "message.id", "message.from"

    def text(self, text, *, sender=CALLER, line=LINE, carrier_id=None, attachments=0, **more):
        message = {"id": _id_or_new(carrier_id), "from": sender, "to": [line], "owner": line, "text": text}
        media = [each["url"] for each in _media(attachments)]
        return [{"type": "message-received", "to": line, "message": message | {"media": media} | more}]

    def status(self, message_id, status, code=None):
        kind = {"undelivered": "failed"}.get(status, status)
        message = {"id": "theirs", "from": LINE, "to": [CALLER], "tag": message_id}
        event = {"type": f"message-{kind}", "to": CALLER, "errorCode": code, "message": message}
        return "/carriers/bandwidth/status", [event]

    def sign(self, path, fields, secret=SECRET):
        return _json(fields), {"content-type": "application/json", "Authorization": basic("hooks", secret)}

    def accepted(self, request):
        return httpx.Response(202, json={"id": uuid.uuid4().hex})

    def read_sent(self, request):
        message = json.loads(request.content)
        return message["from"], *message["to"], message["text"]


class Telnyx:
    name = "telnyx"
    send_url = "http://telnyx.example/v2/messages"
    settings = {
        "kind": "telnyx",
        "public_key": base64.b64encode(_private_key(SECRET).public_key().public_bytes_raw()).decode(),
        "api_key": SECRET,
        "number": LINE,
        "api_url": "http://telnyx.example",
    }
    signature_header = "telnyx-signature-ed25519"
    id_field, sender_field = "payload.id", "payload.from.phone_number"

    def text(self, text, *, sender=CALLER, line=LINE, carrier_id=None, attachments=0, **more):
        payload = {
            "id": _id_or_new(carrier_id),
            "from": {"phone_number": sender},
            "to": [{"phone_number": line, "status": "webhook_delivered"}],
            "text": text,
            "media": _media(attachments),
        }
        return {"data": {"event_type": "message.received", "payload": payload | more}}

    def status(self, message_id, status, code=None):
        to = {"phone_number": CALLER, "status": {"undelivered": "delivery_failed"}.get(status, status)}
        payload = {"id": "theirs", "to": [to], "errors": [{"code": str(code)}] if code else []}
        event = {
            "event_type": "message.sent" if status == "sent" else "message.finalized",
            "payload": payload,
        }
        return f"/carriers/telnyx/status?message={message_id}", {"data": event}

    def sign(self, path, fields, secret=SECRET, at=None):
        body, timestamp = _json(fields), str(int((at or datetime.now(UTC)).timestamp()))
        signature = base64.b64encode(_private_key(secret).sign(f"{timestamp}|".encode() + body)).decode()
        return body, {"telnyx-timestamp": timestamp, self.signature_header: signature}

    def accepted(self, request):
        return httpx.Response(200, json={"data": {"id": uuid.uuid4().hex}})

    def read_sent(self, request):
        message = json.loads(request.content)
        return message["from"], message["to"], message["text"]


PROVIDERS = TCC, TWILIO, BANDWIDTH, TELNYX = Tcc(), Twilio(), Bandwidth(), Telnyx()


async def reply(gateway, via, text="Does he have a gun?", **more):
    session = await gateway.do(await gateway.answered(via=via, **more), "send", text=text)
    await gateway.deliver()
    return session["messages"][-1]


async def last_message(gateway):
    return (await gateway.latest())["messages"][-1]
