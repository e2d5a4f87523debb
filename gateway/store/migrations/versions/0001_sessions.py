"""Sessions and their events, the outbox, incidents, accounts, the desk, the map and the audit."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")
_OPEN = sa.text("ended_at IS NULL")


def upgrade() -> None:
    _sessions()
    _deliveries()
    _carriers()
    _people()
    _map()
    _audit()


def _sessions() -> None:
    op.create_table(
        "sessions",
        sa.Column("id", sa.Text, primary_key=True),
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("caller", "carrier", "line", "state", "agency")
        ),
        sa.Column("opened_at", sa.DateTime, nullable=False),
        *(sa.Column(name, sa.DateTime) for name in ("ended_at", "deadline")),
        *(sa.Column(name, sa.Text) for name in ("dispatcher", "minder")),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("unattended", "unstudied", "unfiled")),
        sa.Column("seq", sa.Integer, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("digest", "seal", "snapshot")),
    )
    for name, columns, unique in (
        ("sessions_one_open", ["caller", "carrier", "line"], True),
        ("sessions_by_state", ["state", "unattended", "agency"], False),
        ("sessions_minded", ["minder", "unattended"], False),
    ):
        op.create_index(name, "sessions", columns, unique=unique, sqlite_where=_OPEN, postgresql_where=_OPEN)
    op.create_index("sessions_by_caller", "sessions", ["caller", "id"])
    op.create_index("sessions_by_deadline", "sessions", ["deadline"])
    op.create_index("sessions_unstudied", "sessions", ["unstudied", "id"])
    op.create_index("sessions_unfiled", "sessions", ["unfiled", "id"])
    op.create_table(
        "events",
        sa.Column("session_id", sa.Text, sa.ForeignKey("sessions.id"), primary_key=True),
        sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("record", "digest")),
    )
    op.create_table(
        "session_agencies",
        sa.Column("agency", sa.Text, primary_key=True),
        sa.Column("session_id", sa.Text, sa.ForeignKey("sessions.id"), primary_key=True),
        sa.Column("on_screen", sa.Boolean, nullable=False),
    )
    op.create_index("session_agencies_by_session", "session_agencies", ["session_id"])
    op.create_index("session_agencies_on_screen", "session_agencies", ["agency", "on_screen", "session_id"])
    op.create_table(
        "receipts", sa.Column("key", sa.Text, primary_key=True), sa.Column("subject", sa.Text, nullable=False)
    )
    op.create_table(
        "profiles",
        sa.Column("version", sa.Text, primary_key=True),
        sa.Column("first_used_at", sa.DateTime, nullable=False),
        sa.Column("profile", sa.Text, nullable=False),
    )


def _deliveries() -> None:
    op.create_table(
        "outbox",
        sa.Column("id", _SERIAL, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("destination", "lane", "key", "parcel")),
        *(sa.Column(name, sa.DateTime, nullable=False) for name in ("queued_at", "due_at")),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("in_flight", sa.Boolean, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("outbox_by_lane", "outbox", ["lane", "id"])
    op.create_index("outbox_by_due", "outbox", ["destination", "in_flight", "due_at"])
    op.create_table(
        "incidents",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("session_id", sa.Text, sa.ForeignKey("sessions.id"), primary_key=True),
        sa.Column("agency", sa.Text, nullable=False),
        sa.Column("number", sa.Text),
        sa.Column("joined_at", sa.DateTime, nullable=False),
    )
    op.create_index("incidents_by_session", "incidents", ["session_id"])
    op.create_index("incidents_by_number", "incidents", ["number"])
    op.create_index("incidents_by_time", "incidents", ["agency", "joined_at"])
    op.create_table(
        "counters",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Integer, nullable=False),
    )


def _carriers() -> None:
    op.create_table(
        "bookmarks",
        *(sa.Column(name, sa.Text, primary_key=True) for name in ("carrier", "line")),
        *(sa.Column(name, sa.DateTime, nullable=False) for name in ("began_at", "searched_to")),
    )
    op.create_table(
        "self_tests",
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("detail", sa.Text),
    )


def _people() -> None:
    op.create_table(
        "users",
        sa.Column("login", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("name", "role", "agency", "password_hash")),
        sa.Column("disabled", sa.Boolean, nullable=False),
    )
    op.create_table(
        "sign_ins",
        sa.Column("token_hash", sa.Text, primary_key=True),
        sa.Column("login", sa.Text, sa.ForeignKey("users.login"), nullable=False),
        sa.Column("at", sa.DateTime, nullable=False),
    )
    op.create_table(
        "posts",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("agency", sa.Text, nullable=False),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("ready", "gone")),
        *(sa.Column(name, sa.DateTime, nullable=False) for name in ("since", "seen_at")),
    )
    op.create_table(
        "desk_log",
        sa.Column("id", _SERIAL, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("name", "agency", "action")),
        *(sa.Column(name, sa.Text) for name in ("relief", "departed_from", "reason")),
    )
    op.create_index("desk_log_by_time", "desk_log", ["agency", "at"])


def _map() -> None:
    op.create_table(
        "map_layers",
        sa.Column("layer", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("version", "source")),
        sa.Column("features", sa.Integer, nullable=False),
        sa.Column("imported_at", sa.DateTime, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )


def _audit() -> None:
    texts = ("day", "caller", "outcome", "tags", "verdicts", "credits")
    op.create_table(
        "dockets",
        sa.Column("session_id", sa.Text, sa.ForeignKey("sessions.id"), primary_key=True),
        sa.Column("agency", sa.Text, primary_key=True),
        sa.Column("opened_at", sa.DateTime, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in texts),
        *(sa.Column(name, sa.Text) for name in ("dispatcher", "language", "passed_to")),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("hour", "missed", "departed")),
        *(sa.Column(f"{name}_seconds", sa.Integer) for name in ("answer", "location", "cad")),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("nonresponse", "signed_off", "held")),
    )
    op.create_index("dockets_newest", "dockets", ["agency", "session_id"])
    op.create_index("dockets_by_day", "dockets", ["agency", "day"])
    op.create_table(
        "docket_words",
        sa.Column("session_id", sa.Text, sa.ForeignKey("sessions.id"), primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("opening", "words")),
    )
    op.create_table(
        "register",
        sa.Column("serial", _SERIAL, primary_key=True, autoincrement=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("entry", "digest")),
    )
    head = op.create_table(
        "register_head", *(sa.Column(name, sa.Text, nullable=False) for name in ("head", "seal"))
    )
    op.bulk_insert(head, [{"head": "", "seal": ""}])
    op.create_table(
        "access_log",
        sa.Column("id", _SERIAL, primary_key=True),
        sa.Column("at", sa.DateTime, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("name", "agency", "action", "detail")),
        sa.Column("subject", sa.Text),
    )
    op.create_index("access_log_by_agency", "access_log", ["agency", "id"])
    op.create_index("access_log_by_subject", "access_log", ["subject"])
