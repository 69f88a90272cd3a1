"""Keep with each round the corrections of its wording"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("round", sa.Column("corrections", sa.JSON(), nullable=False, server_default="[]"))
