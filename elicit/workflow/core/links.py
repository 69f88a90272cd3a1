"""Experts' personal links. The database holds each link's id. The rest is made with a secret kept outside it."""

import base64
import hmac
import os
import re
import secrets

from elicit.languages import phrase
from elicit.store.database import Database
from elicit.store.ledger import find_all, find_one
from elicit.store.tables import Expert, Study
from elicit.workflow.core.access import AccessError, Caller, Role, StudyFinishedError

DEFAULT_PORT = 8501
PARAMETER = "t"
_ID_LENGTH = 16
_TOKEN = re.compile(r"[^0-9A-Za-z]*([0-9a-z]{48})(?![0-9A-Za-z])")


def base_url(port: int = DEFAULT_PORT) -> str:
    return (os.environ.get("ELICIT_URL") or f"http://127.0.0.1:{port}").rstrip("/")


def new_link_id() -> str:
    return secrets.token_hex(_ID_LENGTH // 2)


def _token(database: Database, expert: Expert, link_id: str) -> str:
    # The proof covers whose link it is, so a link id copied to another row opens nothing.
    mac = hmac.digest(database.secret, f"{expert.study_id}:{expert.pseudonym}:{link_id}".encode(), "sha256")
    return f"{link_id}{base64.b32encode(mac[:20]).decode().lower()}"


def link_of(database: Database, expert: Expert, base: str | None = None) -> str | None:
    return expert.link_id and f"{base or base_url()}/?{PARAMETER}={_token(database, expert, expert.link_id)}"


def follow_link(database: Database, token: str) -> Caller:
    """The expert whose link holds this token. A full stop or a bracket that a mail program added does no harm."""
    if found := _TOKEN.match(token):
        token, link_id = found[1], found[1][:_ID_LENGTH]

        def owns(expert: Expert) -> bool:
            return hmac.compare_digest(token, _token(database, expert, link_id))

        with database.read() as session:
            if (expert := find_one(session, Expert, link_id=link_id)) and owns(expert):
                (study,) = find_all(session, Study, id=expert.study_id)
                return Caller(database, Role.EXPERT, expert.pseudonym, link_id, study.name)
            # A finished study keeps no link ids, but the proof still shows that a link was one of its own.
            for study in find_all(session, Study):
                if study.finished and any(map(owns, find_all(session, Expert, study_id=study.id))):
                    raise StudyFinishedError
    raise AccessError(
        phrase(
            "This link does not work. Check that it was copied completely, or ask the facilitator for a new one."
        )
    )
