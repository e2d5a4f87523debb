"""Settings for two gateways that are each other's peers. Both have the Sacramento profile."""

import tomllib

from tests.support.carriers import PUBLIC_URL, SECRET

PEER = "elk_grove"  # what we call them
US = "sacramento"  # what they call us


def as_peer(their_url):
    return {"url": f"{their_url}/carriers/{US}", "secret": SECRET}


def as_carrier(our_url):
    return {"kind": "webhook", "secret": SECRET, "send_url": f"{our_url}/peers/{PEER}"}


def in_toml(table, values):
    return "".join(f'{table}.{key} = "{value}"\n' for key, value in values.items())


def introduce(ours, theirs):
    """For two installations that are configured and not yet started."""
    our_url, their_url = (
        f"http://{tomllib.loads(each.settings.read_text())['listen']}" for each in (ours, theirs)
    )
    for each, url, lines in (
        (ours, our_url, in_toml(f"peers.{PEER}", as_peer(their_url))),
        (theirs, their_url, in_toml(f"carriers.{US}", as_carrier(our_url))),
    ):
        each.settings.write_text(each.settings.read_text().replace(PUBLIC_URL, url) + lines)
