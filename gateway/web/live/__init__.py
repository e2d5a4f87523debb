"""The live feed: a snapshot, then each session's changes in order.

The server keeps track of what each socket has been told. Where a change does not follow on from that,
it sends the session whole, so a client never has a gap to mend.
"""
