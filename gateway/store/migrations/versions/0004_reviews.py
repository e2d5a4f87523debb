"""Adds concerns and quality assurance to the search index, and a hash chain to the access log."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("dockets", sa.Column("concerns", sa.Integer, nullable=False, server_default="0"))
    op.add_column("dockets", sa.Column("lapses", sa.Text, nullable=False, server_default="[]"))
    for name in ("sampled", "high_acuity", "own_sign_off", "reopened"):
        op.add_column("dockets", sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("dockets", sa.Column("feedback", sa.Text))
    op.create_index("dockets_with_feedback", "dockets", ["feedback"])
    op.execute("UPDATE sessions SET unfiled = true")  # so that every session is judged again
    op.add_column("access_log", sa.Column("digest", sa.Text))
    op.execute("INSERT INTO site_facts (name, value) VALUES ('access_log_head', '')")
