"""The tables. A change here needs a migration in `db/migrations/versions`."""

import sqlalchemy as sa

metadata = sa.MetaData()

analyses = sa.Table(
    "analyses",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("owner", sa.String(80), nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    # The name as it is compared. NULL marks a deleted analysis, whose name is free again.
    sa.Column("live_name", sa.Text),
    sa.Column("latest", sa.Integer, nullable=False),
    sa.UniqueConstraint("owner", "live_name", name="one_name_for_each_owner"),
)

versions = sa.Table(
    "versions",
    metadata,
    sa.Column("analysis_id", sa.String(32), sa.ForeignKey("analyses.id"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("saved_at", sa.DateTime, nullable=False),  # UTC
    sa.Column("size", sa.Integer, nullable=False),
    sa.Column("notes", sa.Text, nullable=False),
    sa.Column("summary", sa.Text, nullable=False),
    sa.Column("document", sa.Text, nullable=False),
    sa.Column("summarised_by", sa.String(32)),  # the release that worded the summary
    sa.Column("kept_file", sa.String(64)),  # a digest in kept_files
)

kept_files = sa.Table(
    "kept_files",
    metadata,
    sa.Column("owner", sa.String(80), primary_key=True),
    sa.Column("digest", sa.String(64), primary_key=True),
    sa.Column("size", sa.Integer, nullable=False),
    sa.Column("packed", sa.LargeBinary, nullable=False),
)

drafts = sa.Table(
    "drafts",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("owner", sa.String(80), nullable=False, index=True),
    sa.Column("changed_at", sa.DateTime, nullable=False, index=True),  # UTC
    sa.Column("continued_in", sa.String(32)),  # the draft of the tab that took this one up
    sa.Column("size", sa.Integer, nullable=False),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("document", sa.Text, nullable=False),
)

access_keys = sa.Table(
    "access_keys",
    metadata,
    sa.Column("key_hash", sa.String(64), primary_key=True),
    sa.Column("owner", sa.String(80), nullable=False, index=True),
    sa.Column("kind", sa.String(16), nullable=False),  # "recovery", or "browser" for one that entered a recovery key
)
