"""Servers on loopback that stand in for the providers and CAD."""

import json
import threading
from datetime import UTC, datetime
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.support.carriers import ACCOUNT, BANDWIDTH, PUBLIC_URL, SECRET, TELNYX, TWILIO, basic, verified
from tests.support.people import CALLER, LINE


class StandIn:
    """A subclass's `answer` gives a status and a body: bytes, or something to send as JSON."""

    def __init__(self):
        stand_in = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                status, answer = (
                    (503, {}) if stand_in.down else stand_in.answer(self.path, self.headers, body)
                )
                content = answer if isinstance(answer, bytes) else json.dumps(answer).encode()
                self.send_response(status)
                self.send_header("Content-Length", str(len(content)))
                self.end_headers()
                self.wfile.write(content)

            do_GET = do_POST  # noqa: N815 - the base class looks for this name

            def log_message(self, *_):
                pass

        self.down = False
        self.received = []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class Feed(StandIn):
    def answer(self, path, headers, body):
        self.received.append(verified(body, headers))
        return 200, {}

    @property
    def texts(self):
        return [each["text"] for each in self.received if each["type"] == "message.send"]


class Cad(StandIn):
    number = "SA26-0042"

    def answer(self, path, headers, body):
        self.received.append(verified(body, headers))
        return 200, {"number": self.number}

    @property
    def settings(self):
        return f'cad = {{ kind = "webhook", url = "{self.url}/cad", secret = "{SECRET}" }}\n'


class Provider(StandIn):
    """It checks the credentials, keeps each message, and reports on it where it was asked to."""

    def answer(self, path, headers, body):
        if headers["Authorization"] != self.authorization:
            return 401, {"code": 20003} if self.via is TWILIO else {}
        return self.take(body) if path == urlsplit(self.via.send_url).path else self.other(path)

    def other(self, path):
        return 404, {}

    def report(self, installation, message, status):
        path, fields = self.status_of(message, status)
        installation.webhook(self.via, fields, path).raise_for_status()

    @property
    def settings(self):
        keys = (f'{key} = "{value}"' for key, value in (self.via.settings | {"api_url": self.url}).items())
        return f"carriers.{self.via.name} = {{ {', '.join(keys)} }}\n"


def twilio_record(sid, body, at, **more):
    """A text as Twilio lists it."""
    record = {"sid": sid, "body": body, "from": CALLER, "to": LINE, "date_sent": format_datetime(at)}
    return record | {"direction": "inbound", "status": "received", "num_media": "0"} | more


class Twilio(Provider):
    via = TWILIO
    authorization = basic(ACCOUNT, SECRET)

    def __init__(self):
        super().__init__()
        self.inbox = []
        self.searches = 0

    def keep(self, text):
        """Takes a text whose webhook is lost."""
        self.inbox.insert(0, twilio_record(f"SM{len(self.inbox)}", text, datetime.now(UTC)))

    def take(self, body):
        sid = f"SM{len(self.received):032}"
        self.received.append(dict(parse_qsl(body.decode()), sid=sid, status="queued"))
        return 201, {"sid": sid, "status": "queued"}

    def other(self, path):
        if "/Messages.json?" not in path:
            return 404, {"code": 20404, "message": "Not found"}
        self.searches += 1
        return 200, {"messages": self.inbox, "next_page_uri": None}

    def status_of(self, message, status):
        fields = {"MessageSid": message["sid"], "MessageStatus": status}
        return message["StatusCallback"].removeprefix(PUBLIC_URL), fields

    def report_delivered(self, installation):
        for message in self.received:
            if message["status"] == "queued":
                message["status"] = "delivered"
                self.report(installation, message, "delivered")


class Bandwidth(Provider):
    via = BANDWIDTH
    authorization = basic("token", SECRET)

    def take(self, body):
        self.received.append(json.loads(body))
        return 202, {"id": f"bandwidth-{len(self.received)}"}

    def status_of(self, message, status):
        return BANDWIDTH.status(message["tag"], status)


class Telnyx(Provider):
    via = TELNYX
    authorization = f"Bearer {SECRET}"

    def take(self, body):
        self.received.append(json.loads(body))
        return 200, {"data": {"id": f"telnyx-{len(self.received)}"}}

    def other(self, path):
        return (200, {"data": []}) if path.startswith("/v2/webhook_deliveries?") else super().other(path)

    def status_of(self, message, status):
        return message["webhook_url"].removeprefix(PUBLIC_URL), TELNYX.status("", status)[1]
