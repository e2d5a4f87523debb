"""Adds SIP dialogs, and the leases of the nodes that hold them."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "dialogs",
        sa.Column("carrier", sa.Text, primary_key=True),
        sa.Column("caller", sa.Text, primary_key=True),
        sa.Column("dialog", sa.Text, nullable=False),
        sa.Column("started_at", sa.DateTime, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
    )
    op.create_index("dialogs_by_owner", "dialogs", ["owner"])
    op.create_table(
        "node_leases",
        sa.Column("node", sa.Text, primary_key=True),
        sa.Column("until", sa.DateTime, nullable=False),
        sa.Column("links", sa.Text, nullable=False),
    )
