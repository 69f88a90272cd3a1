"""Keep the words that may be an erased expert's name, until a facilitator has decided"""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("study", sa.Column("doubtful_names", sa.JSON(), nullable=False, server_default="{}"))
