"""Accounts and sign-in.

A user proves who they are to `credentials` (a password, and a code from `second_factor`) or to `oidc`. Then
`tokens` issues the bearer token that every later request carries. `throttle` slows password guessing, and
`policy` says what else the settings demand. Admins change accounts through `accounts`, and users their own
through `own_account`. The database stores only hashes of passwords and tokens. Each node caches the valid
sign-ins, so that panels stay signed in during a database outage.
"""
