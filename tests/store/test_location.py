"""What looks like a server's address never becomes a SQLite file, and no password is repeated."""

from pathlib import Path

import pytest

from elicit import open_study
from elicit.errors import Code, ElicitError
from elicit.store.location import database_url

MISTAKES = [
    "host=x dbname=y",
    "dbname=y",
    "dbname = y",
    "host=/run/postgresql password=hunter2 dbname=study.db",
    "Server=x;Database=y;Pwd=hunter2",
    "Data Source=study.sqlite",
    "options=-cx",
    "postgresql:/ann:hunter2@x/y",
    "postgresql//ann:hunter2@x/y",
    "postgresql:\\\\x\\y",
    "postgresql;//x/y",
    "postgresql/x/y",
    "postgres:y",
    "sqlite:study.sqlite",
    "ann:hunter2@x/y.db",
    "//ann:hunter2@x/y",
    "ann@x/y",
    "x:5432/y",
    "localhost/y",
    "db.example.org/y",
    "$ELICIT_DB",
    "%ELICIT_DB%",
    ":memory:",
    " ",
    "'host=x password=hunter2'",
    "postgrsql://ann:hunter2@x/y",
    "jdbc:postgresql://x/y?password=hunter2",
    "ELICIT_DB=postgresql://ann:hunter2@x/y",
    "sqlite://ann:hunter2@x/y",
    "sqlite:///host=x password=hunter2",
    "postgresql://ann:hunter2/y",
    "postgresql://ann:my@hunter2@x/y",
    "postgresql://ann:my@hunter2?@x/y",
    "postgresql:///ann:hunter2@x/y",
    "postgresql://ann;hunter2@x/y",
    "postgresql://host=x password=hunter2",
    "postgresql://x/y&password=hunter2",
    "postgresql://x/y?sslmode=require password=hunter2",
]


@pytest.mark.parametrize("written", MISTAKES)
def test_a_mistyped_address_is_refused_without_repeating_it(written):
    with pytest.raises(ElicitError, match="postgresql://") as refusal:
        database_url(written)
    assert (refusal.value.code, "hunter2" in str(refusal.value)) == (Code.DATABASE, False)


@pytest.mark.parametrize(
    "written",
    [
        *(
            "study",
            "My studies/fire.sqlite",
            "run=1/a.db",
            "at 12:30.sqlite",
            "ann@work.sqlite3",
            "postgres.db",
        ),
        *("./host=x dbname=y", "C:\\data\\study", "C:/data/study", "v1.2/study.sqlite", "data/study"),
    ],
)
def test_a_file_is_still_a_file(written):
    assert database_url(written).database == str(Path(written).resolve())


def test_a_file_with_an_odd_name_that_exists_is_opened(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("run=1").touch()
    assert database_url("run=1").database == str(Path("run=1").resolve())


def test_a_proper_address_keeps_its_parts():
    url = database_url("postgres://ann@work:p%40ss=%2F@[::1]:5433/my-study?sslmode=require")
    assert (url.username, url.password, url.host, url.port, url.database, dict(url.query)) == (
        ("ann@work", "p@ss=/", "::1", 5433, "my-study", {"sslmode": "require"})
    )


def test_every_way_of_naming_a_database_refuses_it(run, monkeypatch):
    written = "host=x dbname=y password=hunter2"
    said = [
        run("study", "add", "starter", "--db", written, "--json", code=1),
        run("--db", written, "study", "add", "starter", code=1),
        run("study", "add", "starter", "--db", *written.split(), code=1),  # with the quotes forgotten
    ]
    for given in (written, Path("postgresql://ann:hunter2@x/y")):
        with pytest.raises(ElicitError, match="postgresql://") as refusal:
            open_study("starter", given)
        said.append(str(refusal.value))
    monkeypatch.setenv("ELICIT_DB", written)
    said.append(run("study", "add", "starter", code=1))
    assert ("hunter2" in repr(said), list(Path().iterdir())) == (False, [])
