"""Adds facts about the whole site, and search text for an agency that may read only part of a session."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "site_facts",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    op.add_column("dockets", sa.Column("own_opening", sa.Text))
    op.add_column("dockets", sa.Column("own_words", sa.Text))
    op.execute(
        "UPDATE sessions SET unfiled = true "
        "WHERE id IN (SELECT session_id FROM dockets WHERE outcome = 'not_taken')"
    )
