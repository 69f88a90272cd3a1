"""Keep deadlines, edited letters, background papers, and each expert's tiers and last visit"""

import sqlalchemy as sa
import sqlmodel.sql.sqltypes
from alembic import op

revision = "0005"
down_revision = "0004"


def _text(name: str) -> sa.Column[str]:
    return sa.Column(name, sqlmodel.sql.sqltypes.AutoString(), nullable=False)


def _of_study(table: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        ["study_id"], ["study.id"], name=op.f(f"fk_{table}_study"), ondelete="CASCADE"
    )


def upgrade() -> None:
    op.add_column("round", sa.Column("deadline", sa.Date(), nullable=True))
    op.add_column("expert", sa.Column("visited", sqlmodel.sql.sqltypes.UTCDateTime(), nullable=True))
    op.create_table(
        "paper_file",
        _text("study_id"),
        _text("name"),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        _of_study("paper_file"),
        sa.PrimaryKeyConstraint("study_id", "name", name=op.f("pk_paper_file")),
    )
    op.create_table(
        "edited_letter",
        *map(_text, ("study_id", "kind", "language", "subject", "text")),
        _of_study("edited_letter"),
        sa.PrimaryKeyConstraint("study_id", "kind", "language", name=op.f("pk_edited_letter")),
    )
    op.create_table(
        "given_tiers",
        _text("study_id"),
        _text("pseudonym"),
        sa.Column("round", sa.Integer(), nullable=False),
        sa.Column("tiers", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["study_id", "pseudonym"],
            ["expert.study_id", "expert.pseudonym"],
            name=op.f("fk_given_tiers_expert"),
            ondelete="CASCADE",
        ),
        _of_study("given_tiers"),
        sa.PrimaryKeyConstraint("study_id", "pseudonym", "round", name=op.f("pk_given_tiers")),
    )
