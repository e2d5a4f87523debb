"""Adapters for SMS providers, peer gateways and the location service.

Each provider is one module that implements `protocol.Carrier`, and `registry` lists the kinds that the
settings can name. An adapter authenticates a webhook, parses it into texts and delivery statuses, and sends
replies. Parsing is lenient, so that a bad optional field never loses a text. A failed send raises `NotSent`
(safe to retry), `MaybeSent` (a retry could send a duplicate) or `Undeliverable` (permanent).
"""
