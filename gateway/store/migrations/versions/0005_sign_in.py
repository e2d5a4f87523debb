"""Adds second factors, lockouts, single sign-on, the idle lock and API tokens."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    for name in ("subject", "totp_secret", "recovery_codes"):
        op.add_column("users", sa.Column(name, sa.Text))
    for name in ("totp_step", "failures"):
        op.add_column("users", sa.Column(name, sa.Integer, nullable=False, server_default="0"))
    for name in ("password_chosen_at", "failed_at", "signed_in_at"):
        op.add_column("users", sa.Column(name, sa.DateTime))
    op.add_column("sign_ins", sa.Column("method", sa.Text, nullable=False, server_default="password"))
    op.add_column("sign_ins", sa.Column("restricted", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("sign_ins", sa.Column("active_at", sa.DateTime))
    op.add_column("sign_ins", sa.Column("label", sa.Text))
