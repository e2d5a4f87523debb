"""A changed key, a removed desk or carrier, and a start with no database, each on a real server."""

import sqlite3
from contextlib import closing

from tests.support.carriers import TCC
from tests.support.gateway import SECRET_KEY, texts
from tests.support.people import OTHER_CALLER, PASSWORD, SHERIFF
from tests.support.process import eventually

NEW_KEY = "another key, also thirty-two characters long"


def edit(installation, old, new):
    installation.kill()
    installation.settings.write_text(installation.settings.read_text().replace(old, new))


def finish_a_call(installation, caller):
    installation.text(sender=caller)
    session = installation.do(installation.latest(caller), "accept")
    session = installation.do(session, "open_incident", type_code="ADV")
    installation.do(session, "end", seen=session["seq"], reason="A drill")


def test_a_changed_key_is_refused_until_the_old_one_is_listed(installation):
    installation.configure().start("serve").text()
    finish_a_call(installation, OTHER_CALLER)
    edit(installation, SECRET_KEY, NEW_KEY)
    refused = installation.run("serve")
    assert (refused.returncode, len(refused.stderr.splitlines())) == (1, 1)
    assert "previous_secret_keys" in refused.stderr

    edit(installation, "profile =", f'previous_secret_keys = ["{SECRET_KEY}"]\nprofile =')
    installation.start("serve").text("signed with the new key")
    finish_a_call(installation, OTHER_CALLER)
    assert installation.run("audit", "verify").stdout.startswith("Sessions checked: 3. Altered: 0.")

    edit(installation, NEW_KEY, SECRET_KEY)
    assert installation.run("serve").returncode == 1
    assert installation.start("serve", "--accept-new-key").latest()


def test_a_removed_desk_and_carrier_are_reported_and_no_session_is_stranded(installation):
    installation.configure().start("serve").text()
    session = installation.do(installation.latest(), "accept")
    installation.do(installation.do(session, "transfer", agency="sheriff"), "accept", SHERIFF)
    (installation.folder / "ours").mkdir()
    (installation.folder / "ours/profile.toml").write_text(
        'extends = "sacramento"\nagencies.sheriff.route = "voice"'
    )
    edit(installation, '"sacramento"', '"ours"')
    edit(installation, "carriers.tcc", "carriers.renamed")

    checked = installation.run("check")
    for warning in ("sheriff, which has open sessions (1)", "its accounts (1)", "no carrier tcc"):
        assert warning in checked.stdout + checked.stderr

    installation.start("serve")
    assert eventually(lambda: installation.latest()["state"] == "waiting")
    assert installation.http.get("/api/v1/me", headers=installation.headers(SHERIFF)).status_code == 401
    signing_in = installation.http.post("/api/v1/login", json={"username": "sheriff", "password": PASSWORD})
    assert signing_in.json()["error"]["code"] == "no_desk"
    assert installation.webhook(TCC, TCC.text("help")).status_code == 404
    assert "text911_webhooks_unknown_carrier_total 1.0" in installation.http.get("/metrics").text
    assert "unknown carrier 'tcc'" in installation.log.read_text()


def spool_and_then_store(installation, outage):
    with outage:
        installation.start("serve").text("during the outage")
        assert installation.http.get("/readyz").status_code == 503
    eventually(lambda: installation.http.get("/readyz").is_success)
    return texts(installation.latest())


def test_serve_starts_and_spools_without_postgresql(installation, postgresql_server):
    installation.configure(database=postgresql_server.create("started_without"))

    assert spool_and_then_store(installation, postgresql_server.down()) == ["during the outage"]


def test_serve_starts_and_spools_while_sqlite_is_locked(installation):
    other = sqlite3.connect(installation.configure().folder / "text911.db")
    other.execute("BEGIN IMMEDIATE")

    assert spool_and_then_store(installation, closing(other)) == ["during the outage"]
