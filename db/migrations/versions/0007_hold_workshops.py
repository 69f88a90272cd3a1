"""Keep what a workshop's screen shows, and who has agreed to have their answers shown"""

import sqlalchemy as sa
import sqlmodel.sql.sqltypes
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("round", sa.Column("on_screen", sqlmodel.sql.sqltypes.AutoString(), nullable=True))
    op.add_column("round", sa.Column("revealed", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("round", sa.Column("showings", sa.JSON(), nullable=False, server_default="{}"))
    op.add_column("expert", sa.Column("workshop_consent", sa.Boolean(), nullable=True))
    op.add_column("expert", sa.Column("workshop_tick", sa.Integer(), nullable=False, server_default="0"))
