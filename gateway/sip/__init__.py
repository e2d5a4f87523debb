"""SIP, SDP and MSRP with no I/O and no clock: bytes go in, and typed messages come out.

SIP sets up a call, SDP says where its messages will flow, and MSRP carries them. The parsers are lenient,
because a rejected message may be a lost text. Each raises only `ProtocolError`, and holds a bounded amount of
input. `gateway.carriers.sip` puts sockets and timers around this package.
"""
