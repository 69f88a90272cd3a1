"""A folder's conftest imports this fixture to run its tests on SQLite and on PostgreSQL."""

import pytest


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, location, monkeypatch):
    if request.param == "sqlite":
        return location
    monkeypatch.setenv("ELICIT_SECRET", "a secret for the tests, of 32 letters or more")
    return request.getfixturevalue("postgres")()
