"""Keep which experts were merged, and the code that a published table has for an expert"""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column("expert", sa.Column("merges", sa.JSON(), nullable=False, server_default="[]"))
    for table, column in (
        ("answer", "first_pseudonym"),
        ("exclusion", "first_pseudonym"),
        ("contact", "code"),
    ):
        op.add_column(table, sa.Column(column, sa.String(), nullable=False, server_default=""))
