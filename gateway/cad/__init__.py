"""Delivers incidents to computer-aided dispatch (CAD).

The settings choose one of the kinds in `registry`. `builtin` numbers incidents inside the gateway, `webhook`
posts them as signed JSON, and `eido` sends them to a CAD that subscribes over a WebSocket. The last two
implement `protocol.Cad`, and the outbox retries each delivery until CAD accepts it. A CAD can report an
incident's number or status later with a `callback.CadCallback`.
"""
