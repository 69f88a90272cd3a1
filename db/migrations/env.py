"""Alembic's entry point. `elicit.store.migration` hands it a connection that is already in a transaction."""

from alembic import context

from elicit.store.tables import Stored

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Stored.metadata,
    render_as_batch=True,
    transactional_ddl=True,
)
context.run_migrations()
