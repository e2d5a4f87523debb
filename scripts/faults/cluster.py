"""Starts, kills and restarts the gateway's nodes, which share one database."""

import asyncio
import tomllib

from faults.checks import REPLY_EXPIRY_SECONDS

from tests.support.carriers import SECRET
from tests.support.process import SQLITE
from tests.support.tcc import link_table

_VERIFY_SECONDS = 600


class Cluster:
    def __init__(self, nodes, server, carrier_url, cad_url):
        """Without a PostgreSQL `server`, the one node uses SQLite."""
        self.nodes = nodes
        self.server = server
        self.crashes = []  # exits that no injected fault caused
        self.sip_ports = []
        self._past_logs = []
        self._killed = set()
        database = server.create(nodes[0].folder.name.replace("-", "_")) if server else SQLITE
        for number, node in enumerate(nodes):
            # The path tells CAD which node is posting.
            cad = f'cad = {{ kind = "webhook", url = "{cad_url}/{number}", secret = "{SECRET}" }}'
            link, sip_port = link_table()
            self.sip_ports.append(sip_port)
            set_up = node.join if number else node.configure
            set_up(
                f"{cad}\n{link}\ntimers.reply_expiry_seconds = {REPLY_EXPIRY_SECONDS}",
                database=database,
                send_url=carrier_url,
            )
        urls = [f"http://{tomllib.loads(node.settings.read_text())['listen']}" for node in nodes]
        for node in nodes:
            node.settings.write_text(f"{node.settings.read_text()}\nnodes = {urls}")
            node.start("serve")

    def kill(self, node):
        if node.process.poll() is None:
            self._killed.add(node)
            node.kill()

    async def restart_dead_nodes(self):
        for node in self.nodes:
            if node.process.poll() is not None:
                self._past_logs.append(log := node.log.read_text())
                if node not in self._killed:
                    self.crashes.append(f"exit {node.process.poll()}: {log[-150:]}")
                self._killed.discard(node)
                await asyncio.to_thread(node.start, "serve")

    def logs(self):
        return "\n".join([*self._past_logs, *(node.log.read_text() for node in self.nodes)])

    def verify(self):
        return self.nodes[0].run("audit", "verify", patience=_VERIFY_SECONDS)
