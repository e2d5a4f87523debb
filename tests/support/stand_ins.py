"""Servers on loopback that stand in for Twilio, a provider's feed and CAD."""

import base64
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

from tests.support.carriers import ACCOUNT, PUBLIC_URL, SECRET, TWILIO, verified
from tests.support.people import LINE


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


class Twilio(StandIn):
    """It checks the credentials, keeps each message, and reports on it where it was asked to."""

    def answer(self, path, headers, body):
        if headers["Authorization"] != "Basic " + base64.b64encode(f"{ACCOUNT}:{SECRET}".encode()).decode():
            return 401, {"code": 20003, "message": "Authenticate"}
        if path != f"/2010-04-01/Accounts/{ACCOUNT}/Messages.json":
            return 404, {"code": 20404, "message": "Not found"}
        sid = f"SM{len(self.received):032}"
        self.received.append(dict(parse_qsl(body.decode()), sid=sid, status="queued"))
        return 201, {"sid": sid, "status": "queued"}

    def report_delivered(self, installation):
        for message in self.received:
            if message["status"] == "queued":
                message["status"] = "delivered"
                status = {"MessageSid": message["sid"], "MessageStatus": "delivered"}
                path = message["StatusCallback"].removeprefix(PUBLIC_URL)
                installation.webhook(TWILIO, status, path).raise_for_status()

    @property
    def settings(self):
        return (
            f'carriers.twilio = {{ kind = "twilio", account_sid = "{ACCOUNT}", auth_token = "{SECRET}", '
            f'number = "{LINE}", api_url = "{self.url}" }}\n'
        )
