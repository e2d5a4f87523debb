"""A stand-in that can bear load, and gateways that die or give up in mid-request."""

import sys
import traceback

from tests.support.stand_ins import StandIn


class BusyStandIn(StandIn):
    """A subclass's `serve` is as a stand-in's `answer`, and gets only requests that came whole."""

    def __init__(self):
        super().__init__()
        self._server.socket.listen(1024)  # past the usual five, a connection waits a second
        self._server.handle_error = _unless_cut_off

    def answer(self, path, headers, body):
        whole = body and len(body) == int(headers["Content-Length"])
        return self.serve(path, headers, body) if whole else (400, {})


def _unless_cut_off(*_):
    if not isinstance(sys.exception(), ConnectionError):
        traceback.print_exc()
