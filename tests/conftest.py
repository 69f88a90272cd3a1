import gc
import json
import os
import shutil
import subprocess
import sys
import tempfile
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

import pytest
from argon2 import PasswordHasher

from elicit import cli
from elicit.store.database import Database
from elicit.workflow import accounts
from elicit.workflow.core.access import command_line
from tests.shortcuts import shortcuts  # noqa: F401
from tests.suite import ROOT, missing  # noqa: F401
from tests.support import Desk, free_port

REAL_HASHER = accounts._HASHER
CHEAP_HASHER = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Spare the garbage collector from going through every imported library again and again."""
    gc.set_threshold(50_000)
    try:
        return (yield)
    finally:
        gc.freeze()


@pytest.fixture(autouse=True)
def cheap_hashing(monkeypatch):
    monkeypatch.setattr(accounts, "_HASHER", CHEAP_HASHER)


@pytest.fixture(autouse=True)
def keep_the_main_module(monkeypatch):
    """Streamlit makes a page's script the main module, and a later test's child process would run that script."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture
def real_hashing(cheap_hashing, monkeypatch):
    """Argon2 at its real cost, for a test of the hash or of what can happen while it is worked out."""
    monkeypatch.setattr(accounts, "_HASHER", REAL_HASHER)


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the `elicit` command in an empty folder, and checks its exit code."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ELICIT_DEBUG", "1")
    for name in ("ELICIT_DB", "ELICIT_SECRET", "ELICIT_URL"):
        monkeypatch.delenv(name, raising=False)

    def run(*arguments, code=0):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            cli.main([str(argument) for argument in arguments])
        outcome = Outcome(stop.value.code, *capsys.readouterr())
        assert outcome.code == code, outcome.err + outcome.out
        return outcome

    return run


@pytest.fixture(scope="session")
def prepared_folders():
    return {}


@pytest.fixture
def prepared(prepared_folders, tmp_path, tmp_path_factory):
    """Calls a function for the first test only. Later tests get its result, and a copy of the files that it left."""

    def prepared(prepare):
        if prepare.__code__ in prepared_folders:
            result, folder = prepared_folders[prepare.__code__]
            shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
        else:
            result = prepare()
            folder = shutil.copytree(tmp_path, tmp_path_factory.mktemp("prepared"), dirs_exist_ok=True)
            prepared_folders[prepare.__code__] = result, folder
        return deepcopy(result)

    return prepared


@pytest.fixture(scope="session")
def postgres_server(program):
    """A real PostgreSQL server on loopback, with the database "migrated". Gives its URL and a connection."""
    import psycopg

    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    tools = Path(program("initdb", *map(str, debian))).resolve().parent
    as_owner = {"user": "postgres"} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}  # it refuses root
    with tempfile.TemporaryDirectory() as folder:
        if as_owner:
            shutil.chown(folder, "postgres")
        port = free_port()
        address = f"postgres://elicit@127.0.0.1:{port}"

        def control(tool, *arguments):
            subprocess.run(
                [tools / tool, "-D", f"{folder}/data", *arguments],
                check=True,
                capture_output=True,
                cwd=folder,
                **as_owner,
            )

        control("initdb", "-U", "elicit", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        # A zone other than UTC shows up any time that is passed on without one.
        options = f"-p {port} -c listen_addresses=127.0.0.1 -k {folder} -c fsync=off -c timezone=Asia/Tokyo"
        control("pg_ctl", "start", "-w", "-l", f"{folder}/log", "-o", options)
        try:
            with psycopg.connect(f"{address}/postgres", autocommit=True) as connection:
                connection.execute("CREATE DATABASE migrated")
                Database(f"{address}/migrated").close()
                yield address, connection
        finally:
            control("pg_ctl", "stop", "-m", "immediate")


@pytest.fixture
def postgres(postgres_server):
    """Makes a PostgreSQL database, and returns its URL. It is empty, unless it is asked for `migrated`."""
    (address, connection), names = postgres_server, []

    def make(migrated=False):
        name = f"test_{uuid4().hex}"
        connection.execute(f"CREATE DATABASE {name} TEMPLATE {'migrated' if migrated else 'template1'}")
        names.append(name)
        return f"{address}/{name}"

    yield make
    # Each has hundreds of files, which take ten times as long to delete once they have reached the disk.
    for name in names:
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def location(tmp_path, monkeypatch):
    """Where a test's database is. The store's and the workflow's tests run on PostgreSQL as well."""
    for name in ("ELICIT_DB", "ELICIT_SECRET", "ELICIT_URL", "ELICIT_SMTP"):
        monkeypatch.delenv(name, raising=False)
    return str(tmp_path / "elicit.sqlite")


@pytest.fixture(scope="session")
def migrated_file(tmp_path_factory):
    """A new SQLite database. Copying it is much faster than migrating another."""
    Database(file := tmp_path_factory.mktemp("migrated") / "elicit.sqlite", create=True).close()
    return file


@pytest.fixture
def caller(location, migrated_file):
    """A facilitator at the command line of a new database."""
    if "://" not in location and not Path(location).exists():
        shutil.copy(migrated_file, location)
    with Database(location, create=True) as database:
        yield command_line(database)


@pytest.fixture
def desk(caller):
    """The starter study, with six experts and round 1 open."""
    return Desk(caller)


@pytest.fixture(scope="session")
def office(program, tmp_path_factory):
    """Saves files again with LibreOffice, in a format, and returns the new files."""
    soffice, profile = program("soffice", "libreoffice"), tmp_path_factory.mktemp("office-profile")

    def convert(suffix, *files):
        out = tmp_path_factory.mktemp("converted")
        command = [
            soffice,
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
            "--convert-to",
            suffix,
            "--outdir",
            out,
        ]
        subprocess.run([*command, *files], check=True, capture_output=True, timeout=300)
        return [out / f"{Path(file).stem}.{suffix.partition(':')[0]}" for file in files]

    return convert


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """One run of the demo, not to be changed."""
    from elicit.demo.run import run_demo

    return run_demo(tmp_path_factory.mktemp("demo"))


@pytest.fixture(scope="session")
def certificate(program, tmp_path_factory):
    """A self-signed certificate for 127.0.0.1, and its key."""
    folder = tmp_path_factory.mktemp("tls")
    files = folder / "certificate.pem", folder / "key.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [program("openssl"), *request.split(), "-out", files[0], "-keyout", files[1]],
        check=True,
        capture_output=True,
    )
    return files
