"""Keep with each round the records that it shows to the panel"""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("round", sa.Column("records", sa.JSON(), nullable=False, server_default="[]"))
