"""The baseline: an aiohttp handler that reads the body and answers 200, in a process of its own."""

import socket
import subprocess
import sys
from contextlib import contextmanager

from aiohttp import web


@contextmanager
def running():
    """Starts the server and yields its URL."""
    with socket.create_server(("127.0.0.1", 0), backlog=1024) as listener:
        command = [sys.executable, "-m", __name__, str(listener.fileno())]
        with subprocess.Popen(command, pass_fds=[listener.fileno()]) as process:
            try:
                yield f"http://127.0.0.1:{listener.getsockname()[1]}"
            finally:
                process.kill()


async def _handle(request):
    await request.read()
    return web.Response()


if __name__ == "__main__":
    app = web.Application()
    app.router.add_post("/carriers/{name}/messages", _handle)
    web.run_app(app, sock=socket.socket(fileno=int(sys.argv[1])), access_log=None, print=None)
