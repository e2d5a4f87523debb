"""The commands that manage accounts, and the cjis policy's TLS."""

import socket
import ssl

import pytest

from tests.support.certificates import issue


def test_accounts_and_tokens_are_managed_from_the_command_line(installation):
    run = installation.configure('sign_in.policy = "cjis"').run
    assert "too common" in run("user", "reset", "day", "--password-stdin", stdin="password\n").stderr
    assert run("user", "set", "DAY", "--role", "supervisor", "--agency", "fire", "--disable").returncode == 0
    assert "day supervisor fire disabled password -" in " ".join(run("user", "list").stdout.split())

    token = run("token", "add", "night", "--label", "CAD bridge").stdout.strip()
    installation.start("serve")

    def status():
        return installation.http.get("/api/v1/desk", headers={"Authorization": f"Bearer {token}"}).status_code

    assert status() == 200
    run("token", "revoke", run("token", "list").stdout.splitlines()[1].split()[0])
    assert status() == 401


def test_the_cjis_policy_accepts_only_256_bit_aes(installation):
    issue(installation.folder, "server", by=issue(installation.folder, "ca"))
    installation.configure(
        'sign_in.policy = "cjis"\ntls = { certificate = "server.pem", key = "server.key" }'
    )
    port = int(installation.start("serve").url.rpartition(":")[2])

    def cipher(offered):
        context = ssl.create_default_context(cafile=installation.folder / "ca.pem")
        context.set_ciphers(offered)
        plain = socket.create_connection(("127.0.0.1", port))
        with context.wrap_socket(plain, server_hostname="127.0.0.1") as secure:
            return secure.cipher()[0]

    assert cipher("DEFAULT") == "ECDHE-ECDSA-AES256-GCM-SHA384"
    with pytest.raises((ssl.SSLError, ConnectionError)):
        cipher("AES128:CHACHA20")
