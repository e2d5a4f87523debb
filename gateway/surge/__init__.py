"""Relates an agency's open sessions to each other, so that many texts about one event cannot bury another.

`reports` reduces each session to a place, a nature and a time. From those, `grouping` finds the sessions that
seem to report one event, `queue_order` decides which to answer next, and `nearby` finds an incident to link
to. `bystanders` guesses the event of a witness who gives no place. All of it is pure and is computed when
someone looks. Only a dispatcher's split or merge is stored.
"""
