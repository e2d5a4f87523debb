"""A provider made of other people's programs: SIPp keeps the dialog, and Kamailio relays MSRP and SIP.

Both append to one journal, so it shows the order in which things reached them.
"""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
from base64 import b64decode
from contextlib import ExitStack, suppress
from pathlib import Path

from tests.support.people import CALLER
from tests.support.process import ROOT, eventually

HOST = "127.0.0.1"
_PEERS = ROOT / "tests/link/peers"
_KAMAILIO = shutil.which("kamailio") or "/usr/sbin/kamailio"
_HANDSET = "msrp://handset.invalid:2855/caller;tcp"
_PATIENCE_SECONDS = 30  # not a target: only so that a hang fails


def missing_packages():
    found = {
        "sip-tester": shutil.which("sipp"),
        "kamailio": shutil.which(_KAMAILIO),
        "kamailio-tls-modules": any(Path("/usr/lib").glob("*/kamailio/modules/tls.so")),
    }
    return [package for package, is_there in found.items() if not is_there]


class Provider(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.journal = folder / "journal"
        self._folder = folder
        self._kamailio = self._sipp = self._relay = self._relay_port = self._handset = None
        self.port = self.reserve_port()

    def reserve_port(self):
        """A socket that is bound but not listening lets a server have the port, and keeps other tests off."""
        holder = self.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind((HOST, 0))
        return holder.getsockname()[1]

    def start_kamailio(self, gateway, *, trusting=None, identity=None, patience=_PATIENCE_SECONDS):
        """`gateway` is a SIP URI. TLS needs `trusting`; it and `identity` name certificates in the folder."""
        self._relay_port = self.reserve_port() if trusting else self.port
        self._relay = f"{'msrps' if trusting else 'msrp'}://{HOST}:{self._relay_port}/relay;tcp"
        definitions = {
            "PLAIN_UDP": f"udp:{HOST}:{self.port}",
            "PLAIN_TCP": f"tcp:{HOST}:{self.port}",
            "GATEWAY": f'"{gateway}"',
            "HANDSET": f'"{_HANDSET}"',
            "PATIENCE_MS": patience * 1000,
        }
        if trusting:
            definitions["SECURE"] = f"tls:{HOST}:{self._relay_port}"
            definitions["TLS_SETTINGS"] = f'"{self._write_tls_settings(trusting, identity)}"'
        with self.journal.open("a") as journal:
            self._kamailio = self._start(
                *(_KAMAILIO, "-f", _PEERS / "kamailio.cfg", "-DD", "-E", "-Y", self._folder, "-m", "32"),
                *(f"-A{name}={value}" for name, value in definitions.items()),
                output=journal,
            )
        self._handset = self.enter_context(eventually(self._connect))

    def call(self, port, transport):
        self._errors.touch()
        options = {
            "sf": _PEERS / "call.xml",
            "m": 1,
            "t": {"tcp": "t1", "udp": "u1"}[transport],
            **dict.fromkeys(("i", "ci", "mi"), HOST),
            **{name: self.reserve_port() for name in ("p", "cp", "mp")},
            "log_file": self.journal,
            "log_overwrite": "false",
            "error_file": self._errors,
        }
        keys = {
            "caller": CALLER,
            "relay_port": self._relay_port,
            "relay_protocol": "TCP/TLS/MSRP" if self._relay.startswith("msrps") else "TCP/MSRP",
            "relay_path": f"{self._relay} {_HANDSET}",
        }
        self._sipp = self._start(
            *("sipp", f"{HOST}:{port}", "-nostdin", "-bind_local", "-trace_logs", "-trace_err"),
            *(word for name, value in options.items() for word in (f"-{name}", value)),
            *(word for name, value in keys.items() for word in ("-key", name, value)),
            output=subprocess.DEVNULL,
        )

    def text(self, text):
        """Hands Kamailio a text to relay. Returns the gateway's status, and the transport that it came by."""
        path, answered = self.wait_for("path")[-1], len(self.notes("status"))
        transaction, size = secrets.token_hex(8), len(text.encode())
        lines = [
            f"MSRP {transaction} SEND",
            f"To-Path: {self._relay} {path}",
            f"From-Path: {_HANDSET}",
            f"Message-ID: {secrets.token_hex(8)}",
            f"Byte-Range: 1-{size}/{size}",
            "Content-Type: text/plain; charset=utf-8",
            *("", text, f"-------{transaction}$", ""),
        ]
        self._handset.sendall("\r\n".join(lines).encode())
        return self.wait_for("status", answered + 1)[-1]

    def replies(self):
        found = []
        for note in self.notes("reply"):
            _, byte_range, encoded = note.split()
            body = b64decode(encoded).removesuffix(b"\r\n")  # Kamailio counts the line's end as body
            assert byte_range == f"1-{len(body)}/{len(body)}"
            found.append(body.decode())
        return found

    def notes(self, kind):
        return re.findall(rf"NOTE {kind} (.*)\n", self.journal.read_text(errors="replace"))

    def order_of(self, *kinds):
        return re.findall(rf"NOTE ({'|'.join(kinds)}) ", self.journal.read_text(errors="replace"))

    def wait_for(self, kind, count=1):
        def found():
            is_running = self._sipp.poll() is None
            notes = self.notes(kind)
            assert is_running or len(notes) >= count, "SIPp has stopped"
            return len(notes) >= count and notes

        return eventually(found)

    def outcome(self):
        """SIPp's exit status: 0 if the call followed the scenario, and 1 if it did not."""
        return self._sipp.wait(2 * _PATIENCE_SECONDS)

    def logs(self):
        return "\n".join(
            each.read_text(errors="replace") for each in (self.journal, self._errors) if each.exists()
        )

    @property
    def _errors(self):
        return self._folder / "sipp-errors"

    def _connect(self):
        assert self._kamailio.poll() is None, "Kamailio has stopped"
        with suppress(ConnectionRefusedError):
            return socket.create_connection((HOST, self.port))

    def _write_tls_settings(self, trusting, identity):
        folder = self._folder
        checks = (
            "method = TLSv1.2+\nverify_certificate = yes\nrequire_certificate = yes\n"
            f"ca_list = {folder / trusting}.pem\n"
        )

        def showing(name):
            return f"certificate = {folder / name}.pem\nprivate_key = {folder / name}.key\n" if name else ""

        path = folder / "kamailio-tls.cfg"
        # Kamailio will not start without a certificate to serve with, even if it shows none as a client.
        path.write_text(
            f"[server:default]\n{checks}{showing(identity or trusting)}"
            f"[client:default]\n{checks}{showing(identity)}"
        )
        return path

    def _start(self, *command, output):
        # setpriv stops the program even if pytest is killed. The session keeps Kamailio's workers together.
        process = subprocess.Popen(
            ["setpriv", "--pdeathsig", "TERM", *map(str, command)],
            cwd=self._folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        self.callback(_stop, process)
        return process


def _stop(process):
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(5)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
