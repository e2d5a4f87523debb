"""The schema as it is today. Each change to it needs a migration; a test compares the two."""

from datetime import UTC, datetime

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    false,
    text,
)


class Moment(TypeDecorator[datetime]):
    """Stored as UTC without a zone, since SQLite has none, and read back aware."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


# SQLite numbers rows only in a column declared INTEGER.
_SERIAL = BigInteger().with_variant(Integer, "sqlite")
_OPEN = text("ended_at IS NULL")

metadata = MetaData()

# A session's snapshot. The other columns repeat what queries need of it.
sessions = Table(
    "sessions",
    metadata,
    Column("id", Text, primary_key=True),
    Column("caller", Text, nullable=False),
    Column("carrier", Text, nullable=False),
    Column("line", Text, nullable=False),
    Column("opened_at", Moment, nullable=False),
    Column("ended_at", Moment),
    Column("state", Text, nullable=False),
    Column("agency", Text, nullable=False),
    Column("dispatcher", Text),
    Column("minder", Text),  # the dispatcher who must be logged on for it to count as attended
    Column("unattended", Boolean, nullable=False),
    Column("unstudied", Boolean, nullable=False),  # it has texts that have not been analyzed
    Column("unfiled", Boolean, nullable=False),  # its search index rows are out of date
    Column("deadline", Moment),
    Column("seq", Integer, nullable=False),
    Column("snapshot", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("seal", Text, nullable=False),
    Index(
        "sessions_one_open",
        "caller",
        "carrier",
        "line",
        unique=True,
        sqlite_where=_OPEN,
        postgresql_where=_OPEN,
    ),
    Index("sessions_by_state", "state", "unattended", "agency", sqlite_where=_OPEN, postgresql_where=_OPEN),
    Index("sessions_minded", "minder", "unattended", sqlite_where=_OPEN, postgresql_where=_OPEN),
    Index("sessions_by_caller", "caller", "id"),
    Index("sessions_by_deadline", "deadline"),
    Index("sessions_unstudied", "unstudied", "id"),
    Index("sessions_unfiled", "unfiled", "id"),
)

events = Table(
    "events",
    metadata,
    Column("session_id", Text, ForeignKey("sessions.id"), primary_key=True),
    Column("seq", Integer, primary_key=True, autoincrement=False),
    Column("record", Text, nullable=False),
    Column("digest", Text, nullable=False),
)

# Who may read a session, and whether it is still on their screens.
session_agencies = Table(
    "session_agencies",
    metadata,
    Column("agency", Text, primary_key=True),
    Column("session_id", Text, ForeignKey("sessions.id"), primary_key=True),
    Column("on_screen", Boolean, nullable=False),
    Index("session_agencies_by_session", "session_id"),
    Index("session_agencies_on_screen", "agency", "on_screen", "session_id"),
)

# Ids from other systems, used to drop duplicates and to match a status to its message.
receipts = Table(
    "receipts",
    metadata,
    Column("key", Text, primary_key=True),
    Column("subject", Text, nullable=False),
)

outbox = Table(
    "outbox",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    Column("destination", Text, nullable=False),
    Column("lane", Text, nullable=False),
    Column("key", Text, nullable=False),
    Column("parcel", Text, nullable=False),
    Column("queued_at", Moment, nullable=False),
    Column("due_at", Moment, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("in_flight", Boolean, nullable=False),
    Index("outbox_by_lane", "lane", "id"),
    Index("outbox_by_due", "destination", "in_flight", "due_at"),
    sqlite_autoincrement=True,
)

# The SIP dialog that each caller's replies go over, and the node that holds it.
dialogs = Table(
    "dialogs",
    metadata,
    Column("carrier", Text, primary_key=True),
    Column("caller", Text, primary_key=True),
    Column("dialog", Text, nullable=False),
    Column("started_at", Moment, nullable=False),
    Column("owner", Text, nullable=False),
    Column("state", Text, nullable=False),  # what another node needs in order to take it over
    Index("dialogs_by_owner", "owner"),
)

# A row for each running node that listens for SIP. Its dialogs are its own until its lease expires.
node_leases = Table(
    "node_leases",
    metadata,
    Column("node", Text, primary_key=True),
    Column("until", Moment, nullable=False),
    Column("links", Text, nullable=False),  # the health of each of its links
)

# How far the provider's own record of each line has been searched for missed texts.
backfill_cursors = Table(
    "bookmarks",
    metadata,
    Column("carrier", Text, primary_key=True),
    Column("line", Text, primary_key=True),
    Column("began_at", Moment, nullable=False),
    Column("searched_to", Moment, nullable=False),
)

# The status of a test text, while `text911 check` waits for it.
self_tests = Table(
    "self_tests",
    metadata,
    Column("key", Text, primary_key=True),
    Column("status", Text, nullable=False),
    Column("detail", Text),
)

# Which sessions hold an incident: the one that opened it, and those linked to it.
incidents = Table(
    "incidents",
    metadata,
    Column("id", Text, primary_key=True),
    Column("session_id", Text, ForeignKey("sessions.id"), primary_key=True),
    Column("agency", Text, nullable=False),
    Column("number", Text),
    Column("joined_at", Moment, nullable=False),
    Index("incidents_by_session", "session_id"),
    Index("incidents_by_number", "number"),
    Index("incidents_by_time", "agency", "joined_at"),
)

counters = Table(
    "counters",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Integer, nullable=False),
)

# Facts about the whole site, such as when it was last restored from a backup.
site_facts = Table(
    "site_facts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

# Every profile that has been in force, so that an old session can be judged by the rules it ran under.
profiles = Table(
    "profiles",
    metadata,
    Column("version", Text, primary_key=True),
    Column("first_used_at", Moment, nullable=False),
    Column("profile", Text, nullable=False),
)

map_layers = Table(
    "map_layers",
    metadata,
    Column("layer", Text, primary_key=True),
    Column("version", Text, nullable=False),
    Column("source", Text, nullable=False),
    Column("features", Integer, nullable=False),
    Column("imported_at", Moment, nullable=False),
    Column("content", LargeBinary, nullable=False),  # JSON Lines, compressed
)

users = Table(
    "users",
    metadata,
    Column("login", Text, primary_key=True),  # the name in lower case
    Column("name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("agency", Text, nullable=False),
    Column("password_hash", Text, nullable=False),  # empty if the account has only single sign-on
    Column("disabled", Boolean, nullable=False),
    Column("subject", Text),  # who the user is to the identity provider
    Column("totp_secret", Text),  # encrypted
    Column("recovery_codes", Text),  # hashes of the unused ones
    Column("totp_step", Integer, nullable=False, server_default="0"),  # of the last code that was accepted
    Column("failures", Integer, nullable=False, server_default="0"),
    Column("password_chosen_at", Moment),  # null if an admin set it
    Column("failed_at", Moment),
    Column("signed_in_at", Moment),
)

sign_ins = Table(
    "sign_ins",
    metadata,
    Column("token_hash", Text, primary_key=True),
    Column("login", Text, ForeignKey("users.login"), nullable=False),
    Column("at", Moment, nullable=False),
    Column("method", Text, nullable=False, server_default="password"),
    Column("restricted", Boolean, nullable=False, server_default=false()),
    Column("active_at", Moment),
    Column("label", Text),  # of an API token
)

# Who is logged on to the desk now.
presence = Table(
    "posts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("agency", Text, nullable=False),
    Column("ready", Boolean, nullable=False),
    Column("gone", Boolean, nullable=False),
    Column("since", Moment, nullable=False),
    Column("seen_at", Moment, nullable=False),
)

desk_log = Table(
    "desk_log",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    Column("at", Moment, nullable=False),
    Column("name", Text, nullable=False),
    Column("agency", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("relief", Text),
    Column("departed_from", Text),
    Column("reason", Text),
    Index("desk_log_by_time", "agency", "at"),
)

# The search index: one row for each agency in a session, derived from the events.
search_index = Table(
    "dockets",
    metadata,
    Column("session_id", Text, ForeignKey("sessions.id"), primary_key=True),
    Column("agency", Text, primary_key=True),
    Column("opened_at", Moment, nullable=False),
    Column("day", Text, nullable=False),  # with the hour, in the agency's time zone
    Column("hour", Integer, nullable=False),
    Column("caller", Text, nullable=False),
    Column("dispatcher", Text),
    Column("language", Text),
    Column("outcome", Text, nullable=False),
    Column("passed_to", Text),
    Column("nonresponse", Boolean, nullable=False),
    Column("answer_seconds", Integer),
    Column("location_seconds", Integer),
    Column("cad_seconds", Integer),
    Column("missed", Integer, nullable=False),
    Column("departed", Integer, nullable=False),
    Column("signed_off", Boolean, nullable=False),
    Column("held", Boolean, nullable=False),
    Column("tags", Text, nullable=False),
    Column("verdicts", Text, nullable=False),  # by clause
    Column("credits", Text, nullable=False),  # the same, by dispatcher
    # These replace the session's search text for an agency that may read only its first part.
    Column("own_opening", Text),
    Column("own_words", Text),
    Column("concerns", Integer, nullable=False, server_default="0"),
    Column("lapses", Text, nullable=False, server_default="[]"),  # JSON: each finding that needs review
    Column("sampled", Boolean, nullable=False, server_default=false()),
    Column("high_acuity", Boolean, nullable=False, server_default=false()),
    Column("own_sign_off", Boolean, nullable=False, server_default=false()),
    Column("reopened", Boolean, nullable=False, server_default=false()),
    Column("feedback", Text),  # a tag for each dispatcher who was given some
    Index("dockets_with_feedback", "feedback"),
    Index("dockets_newest", "agency", "session_id"),
    Index("dockets_by_day", "agency", "day"),
)

# The searchable text, in its own table so that reports do not have to read it.
search_text = Table(
    "docket_words",
    metadata,
    Column("session_id", Text, ForeignKey("sessions.id"), primary_key=True),
    Column("opening", Text, nullable=False),
    Column("words", Text, nullable=False),
)

# One chain across all sessions, so that a whole one can't be removed unseen.
register = Table(
    "register",
    metadata,
    Column("serial", _SERIAL, primary_key=True, autoincrement=False),
    Column("entry", Text, nullable=False),
    Column("digest", Text, nullable=False),
)

register_head = Table(
    "register_head",
    metadata,
    Column("head", Text, nullable=False),
    Column("seal", Text, nullable=False),
)

access_log = Table(
    "access_log",
    metadata,
    Column("id", _SERIAL, primary_key=True),
    Column("at", Moment, nullable=False),
    Column("name", Text, nullable=False),
    Column("agency", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("subject", Text),
    Column("detail", Text, nullable=False),
    Column("digest", Text),  # null in an entry from before the log was chained
    Index("access_log_by_agency", "agency", "id"),
    Index("access_log_by_subject", "subject"),
)
