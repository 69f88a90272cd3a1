"""Draft the migration for a change to the tables: python db/new_migration.py "What it does"."""

import sys

from alembic import command
from alembic.config import Config
from sqlalchemy import create_engine

from elicit.store.migration import MIGRATIONS, revisions

with create_engine("sqlite://").begin() as connection:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS))
    command.upgrade(config, "head")
    command.revision(config, sys.argv[1], autogenerate=True, rev_id=f"{len(revisions()) + 1:04}")
