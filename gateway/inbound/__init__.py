"""Everything that arrives from carriers, peer gateways and CAD.

A text is acknowledged only once it is on disk: in the database, or else in the spool, from which it is
replayed later. Backfill polls the carriers for texts whose webhooks never arrived. All three paths store a
text under the same receipt, so a text that arrives twice is stored once.
"""
