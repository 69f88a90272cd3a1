from tests.both_databases import location  # noqa: F401
