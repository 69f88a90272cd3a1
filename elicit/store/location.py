"""Telling a SQLite file from a PostgreSQL address, in what a user gives as the database.

No refusal here repeats what was given, since that may hold a password.
"""

import re
from contextlib import suppress
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from elicit.errors import Code, ElicitError

_FILE_SUFFIXES = (".sqlite", ".sqlite3", ".db")
_PLAINLY_A_PATH = re.compile(r"(\.\.?|~\w*|[A-Za-z]:)?[/\\]")
_PLAINLY_A_SERVER = re.compile(
    r"""
    \b(host|hostaddr|port|dbname|user|password|service|sslmode|server|database|data\ source|uid|pwd|dsn)\s*=
    | ^\W*(jdbc|postgres|postgresql|psql|pgsql|sqlite3?)(\+\w+)?(:|;|//|\\\\)
    | ^[^/\\]*:.*@                                      # user:password@host
    """,
    re.IGNORECASE | re.VERBOSE,
)
_PERHAPS_A_SERVER = re.compile(
    r"""
    [=@:] | // | ^\s*$
    | ^(postgres|postgresql|localhost|[\w-]+(\.[\w-]+)+)/   # host/name
    | ^[$%]                                             # a variable that the shell did not fill in
    """,
    re.IGNORECASE | re.VERBOSE,
)
_FORM = "postgresql://user:password@host/name"


def database_url(location: str | Path) -> URL:
    """A `Path` is always a file. Text that may have been meant for a server is refused."""
    if isinstance(location, str) and "://" in location:
        return _from_url(location)
    if isinstance(location, str) and _looks_like_a_server(location):
        raise ElicitError(
            "The database's name looks like a connection string or a mistyped address, so no file was made or "
            f'opened. For PostgreSQL, write {_FORM}. If you do mean a file, put "./" before its name.',
            code=Code.DATABASE,
        )
    return URL.create("sqlite", database=str(Path(location).expanduser().resolve()))


def _looks_like_a_server(text: str) -> bool:
    if text.startswith(("//", "\\\\")):  # a Windows share, or an address that has lost its start
        return bool(_PLAINLY_A_SERVER.search(text[2:]))
    if _PLAINLY_A_PATH.match(text):
        return False
    if _PLAINLY_A_SERVER.search(text):
        return True
    with suppress(OSError):
        if text.lower().endswith(_FILE_SUFFIXES) or Path(text).is_file():
            return False
    return bool(_PERHAPS_A_SERVER.search(text))


def _from_url(text: str) -> URL:
    with suppress(ArgumentError, ValueError):
        url = make_url(text)
        if url.get_backend_name() in ("postgres", "postgresql") and not _has_stray_password(text, url):
            return url.set(drivername="postgresql+psycopg")
        if url.get_backend_name() == "sqlite" and url.database and not (url.host or url.username):
            return database_url(url.database)
    raise not_understood()


def _has_stray_password(text: str, url: URL) -> bool:
    """Whether a part of the password may have been read as something that messages show, such as the host."""
    return bool(
        re.search(r"://[^:/]*:[^@]*@.*@", text)
        or re.search(r"[=@;\s]", url.host or "")
        or re.search("[=@]", url.database or "")
        or re.search("[=;]", url.username or "")
        or re.search(r"password\s*=", repr(list(url.query.values())), re.IGNORECASE)
    )


def not_understood() -> ElicitError:
    return ElicitError(
        f"The database's address is not understood. Give the name of a file, or {_FORM}. "
        'In a password, write %40 for "@" and %25 for "%".',
        code=Code.DATABASE,
    )
