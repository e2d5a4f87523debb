"""Accounts and sign-in.

`accounts` creates and changes users. `tokens` checks a password and issues a bearer token, and `throttle`
slows password guessing without locking any account. The database stores only hashes of passwords and tokens.
Each node caches the valid sign-ins, so that panels stay signed in during a database outage.
"""
