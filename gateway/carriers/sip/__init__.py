"""The `sip` carrier: texts to 911 from a Text Control Center or ESInet, over SIP and MSRP.

`network` admits peers, and `transport` moves SIP messages. `answering` handles the provider's requests, and
`signaling` makes the gateway's own. `media` carries MSRP, `texts` stores what arrives, and `details`
gathers the location and subscriber. They share `calls`, which knows each open dialog and reports every change
to the gateway. `carrier` assembles them. The protocols themselves are in `gateway.sip`.
"""
