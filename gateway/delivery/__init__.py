"""Everything that leaves the gateway.

The rules never send anything. They cause outbox items, which are stored with their events. `OutboxWorker`
claims the items that are due and passes each to the sender for its destination. It then stores the outcome,
and either deletes the item or schedules a retry.
"""
