"""Tamper evidence.

Each session's events form an HMAC chain, and a seal ties the last event to the snapshot. The register is one
more chain, across all sessions, which shows if a whole session is removed. `audit.integrity` checks them.
"""
