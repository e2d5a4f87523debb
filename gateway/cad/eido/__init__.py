"""NENA's Emergency Incident Data Object (STA-021), and its conveyance to a CAD that subscribes (STA-024).

`document` builds an EIDO from an incident's current state, with `ids`, `notes` and `pidf`. A CAD connects
over a WebSocket and subscribes. `frames` parses its messages, `connection` holds its subscriptions, and
`notifier` sends it EIDOs and waits for its acknowledgments.
"""
