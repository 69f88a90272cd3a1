"""Keep with each study the version of its default consent text"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    # The experts of the studies that exist agreed to the first text.
    op.add_column("study", sa.Column("consent_version", sa.Integer(), nullable=False, server_default="1"))
