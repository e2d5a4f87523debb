"""Ids for new sessions."""

import secrets
from datetime import datetime


def new_session_id(now: datetime) -> str:
    """Ids sort by the time they were made, which orders every list and keeps the indexes compact."""
    return f"{int(now.timestamp() * 1_000_000):014x}{secrets.token_hex(4)}"
