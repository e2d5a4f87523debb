"""The live feed: a WebSocket that sends a snapshot, then each session's changes in order.

`changes` orders the commits of all nodes, `feed` publishes them to this node's sockets, and `connection`
tracks the last sequence number that each socket was sent. If a change does not follow that number, the server
sends the whole session instead, so a client never has to fill a gap. A periodic comparison with the database
catches any change that was missed. `queue_watch` sends the order and the groups, which belong to no one
session.
"""
