"""Drafts, files kept with their analyses, and the release that worded each summary."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.add_column("versions", sa.Column("summarised_by", sa.String(32)))
    op.add_column("versions", sa.Column("kept_file", sa.String(64)))
    op.create_table(
        "kept_files",
        sa.Column("owner", sa.String(80), primary_key=True),
        sa.Column("digest", sa.String(64), primary_key=True),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("packed", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "drafts",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("owner", sa.String(80), nullable=False, index=True),
        sa.Column("changed_at", sa.DateTime, nullable=False, index=True),
        sa.Column("continued_in", sa.String(32)),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
    )
