"""Work that hundreds of tests would repeat is done once in each process. No result differs for it.

A command or an app that a test starts as a process of its own takes none of these shortcuts.
"""

import json
import sys
from functools import cache, lru_cache

import pytest
import vl_convert
from sqlalchemy import create_engine, event, inspect
from sqlalchemy.util import LRUCache

from elicit.store import database, migration
from elicit.yamlfile import Document


def share_compiled_queries(patch):
    """SQLAlchemy keeps its compiled queries for one engine and its dialect, and each test opens new engines."""
    make_engine, compiled, dialects = database._engine, LRUCache(2000), {}

    def engine_for(url):
        engine = make_engine(url)
        event.listen(engine, "engine_connect", share, once=True)
        return engine

    def share(connection):
        # A dialect learns what its database can do from the first connection, so only now is it complete.
        engine = connection.engine
        engine.dialect = dialects.setdefault(engine.name, engine.dialect)
        engine.update_execution_options(compiled_cache=compiled)

    patch.setattr(database, "_engine", engine_for)


def wait_for_no_disk(patch):
    """Only a power cut would show the difference."""
    make_engine = database._engine

    def engine_for(url):
        engine = make_engine(url)
        if engine.name == "sqlite":
            event.listen(engine, "connect", lambda plain, _: plain.execute("PRAGMA synchronous=OFF"))
        return engine

    patch.setattr(database, "_engine", engine_for)


def migrate_once(patch):
    """A new SQLite database gets the tables that the migrations gave to the first. Any other is migrated."""
    upgrade = migration._upgrade

    @cache
    def statements(migrations):
        engine = create_engine("sqlite://")
        with engine.begin() as connection:
            upgrade(connection)
            dumped = list(connection.connection.driver_connection.iterdump())
        engine.dispose()
        return dumped[1:-1]  # without BEGIN and COMMIT

    def upgrade_or_repeat(connection):
        if connection.dialect.name != "sqlite" or inspect(connection).get_table_names():
            upgrade(connection)
        else:
            for statement in statements(migration.MIGRATIONS):
                connection.exec_driver_sql(statement)

    patch.setattr(migration, "_upgrade", upgrade_or_repeat)


def draw_each_chart_once(patch):
    def remembering(convert):
        once = lru_cache(maxsize=256)(lambda chart, options: convert(chart, **json.loads(options)))
        return lambda chart, **options: once(json.dumps(chart), json.dumps(options))

    for name in ("vegalite_to_svg", "vegalite_to_png"):
        patch.setattr(vl_convert, name, remembering(getattr(vl_convert, name)))


def write_each_document_once(patch):
    """PyYAML writes in pure Python, and many tests add the same study."""
    write, written = Document.text, LRUCache(200)

    def text(document):
        content = repr(document.data)
        if (found := written.get(content)) is None:
            found = written[content] = write(document)
        return found

    patch.setattr(Document, "text", text)


def look_for_components_once(patch):
    """Each AppTest would read the description of every installed package."""
    if "streamlit" in sys.modules:
        from streamlit.components.v2 import manifest_scanner

        patch.setattr(
            manifest_scanner, "scan_component_manifests", cache(manifest_scanner.scan_component_manifests)
        )


@pytest.fixture(scope="session", autouse=True)
def shortcuts():
    with pytest.MonkeyPatch.context() as patch:
        share_compiled_queries(patch)
        wait_for_no_disk(patch)
        migrate_once(patch)
        draw_each_chart_once(patch)
        write_each_document_once(patch)
        look_for_components_once(patch)
        yield
