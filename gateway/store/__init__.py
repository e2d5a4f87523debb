"""Storage, the same on SQLite and PostgreSQL.

Every write is a *job* that the one `Writer` runs against a `UnitOfWork`. Jobs that queue up together share
a transaction and a sync to disk. Reads run beside it on a pool of threads.
"""
