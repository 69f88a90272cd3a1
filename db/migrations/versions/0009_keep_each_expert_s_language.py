"""Keep the language that each expert reads"""

import sqlalchemy as sa
import sqlmodel.sql.sqltypes
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("expert", sa.Column("language", sqlmodel.sql.sqltypes.AutoString(), nullable=True))
