"""Adapters for SMS providers, SIP links, peer gateways and the location service.

Each kind implements `protocol.Carrier`, which sends replies, and `registry` lists the kinds that the settings
can name. A carrier gets texts in one of two ways: it parses webhooks (`protocol.ReceivesWebhooks`), or it
listens on its own sockets (`listening.Listens`). Parsing is lenient, so that a bad optional field never loses
a text. A failed send raises `NotSent` (safe to retry), `MaybeSent` (a retry could send a duplicate) or
`Undeliverable` (permanent).
"""
