"""Keep with each round the settings of its questions that were reworded or removed since"""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column("round", sa.Column("kept_settings", sa.JSON(), nullable=False, server_default="[]"))
