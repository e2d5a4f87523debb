"""The application layer: what users do to sessions, and what they read back.

`CommandService` loads a session, and `RuleRunner` runs the rules on it and stores the resulting events with
the outbox items that they cause, all in one transaction. `Queries` reads sessions and incidents, and
`Presence` tracks which dispatchers are logged on. Nothing here makes a network call.
"""
