"""The tables. `db/README.md` explains them, and any change here needs a migration.

Rows are keyed by their study and a natural key, so that a study can move to another database unchanged.
"""

from datetime import UTC, date, datetime
from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKeyConstraint, Index, MetaData
from sqlmodel import Field, SQLModel


def now() -> datetime:
    return datetime.now(UTC)


class Stored(SQLModel):
    # Its own metadata keeps these tables apart from those of a program that imports elicit. Every
    # constraint has a name, since SQLite loses unnamed ones when a migration rebuilds a table.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(referred_table_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )


class OfStudy(Stored):
    study_id: str = Field(default="", primary_key=True, foreign_key="study.id", ondelete="CASCADE")


def _of_expert() -> ForeignKeyConstraint:
    """The row goes when its expert withdraws."""
    return ForeignKeyConstraint(
        ["study_id", "pseudonym"], ["expert.study_id", "expert.pseudonym"], ondelete="CASCADE"
    )


def _of_round() -> ForeignKeyConstraint:
    return ForeignKeyConstraint(["study_id", "round"], ["round.study_id", "round.number"], ondelete="CASCADE")


class Study(Stored, table=True):
    id: str = Field(primary_key=True)
    name: str = Field(unique=True)
    signing_key: str
    questionnaire: str
    model: str | None = None
    simulated: bool = False
    tick: int = 0
    erased_tick: int = 0
    created: datetime = Field(default_factory=now)
    finished: datetime | None = None
    withdrawn: list[str] = Field(default_factory=list, sa_type=JSON)
    # Words that may be an erased expert's name, until a facilitator has decided. True marks a surname.
    doubtful_names: dict[str, bool] = Field(default_factory=dict, sa_type=JSON)
    roles: dict[str, int] = Field(default_factory=dict, sa_type=JSON)
    consent_version: int = 1  # of the default consent text. Archives of release 0.1.0 do not give it


class StudyText(OfStudy, table=True):
    __tablename__ = "study_text"
    digest: str = Field(primary_key=True)
    text: str


class Picture(OfStudy, table=True):
    name: str = Field(primary_key=True)
    content: bytes


class PaperFile(OfStudy, table=True):
    __tablename__ = "paper_file"
    name: str = Field(primary_key=True)
    size: int
    content: bytes


class EditedLetter(OfStudy, table=True):
    __tablename__ = "edited_letter"
    kind: str = Field(primary_key=True)
    language: str = Field(primary_key=True)
    subject: str
    text: str


class Round(OfStudy, table=True):
    number: int = Field(primary_key=True)
    questionnaire: str
    # Oldest first. `ledger.Correction` has the fields.
    corrections: list[dict[str, Any]] = Field(default_factory=list, sa_type=JSON)
    # Oldest first, each with its `tick`. `workflow.core.kept_settings` writes and reads them.
    kept_settings: list[dict[str, Any]] = Field(default_factory=list, sa_type=JSON)
    asked: list[str] = Field(sa_type=JSON)
    dropouts: str = "carry"  # or "omit". It applies unless the questionnaire names a rule
    opened: datetime = Field(default_factory=now)
    closed: datetime | None = None
    deadline: date | None = None  # the last day that experts are given. Passing it closes nothing
    on_screen: str | None = None  # the question that a workshop is at
    revealed: bool = False  # whether the screen shows its answers
    # By question, the ticks as of which its answers have been shown.
    showings: dict[str, list[int]] = Field(default_factory=dict, sa_type=JSON)
    # The model's records that the panel is shown. `study.shown_records.ShownRecord` has the fields.
    records: list[dict[str, Any]] = Field(default_factory=list, sa_type=JSON)


class Expert(OfStudy, table=True):
    pseudonym: str = Field(primary_key=True)
    link_id: str | None = Field(default=None, unique=True)
    consented: datetime | None = None
    consent_note: str = ""
    workshop_consent: bool | None = None  # to answers being shown on a screen. None is no reply yet
    workshop_tick: int = 0  # of that reply
    background: dict[str, str] = Field(default_factory=dict, sa_type=JSON)
    visited: datetime | None = None  # when they last had the form open, after their consent
    language: str | None = None  # its code. None is the study's own
    # The merges that made one expert of this person, oldest first. `ledger.Merge` has the fields.
    merges: list[dict[str, Any]] = Field(default_factory=list, sa_type=JSON)


class GivenTiers(OfStudy, table=True):
    __tablename__ = "given_tiers"
    __table_args__ = (_of_expert(),)
    pseudonym: str = Field(primary_key=True)
    round: int = Field(primary_key=True)  # the first that it holds for, which may not be open yet
    tiers: list[str] = Field(sa_type=JSON)  # an empty list stands for all


class Contact(OfStudy, table=True):
    __table_args__ = (_of_expert(),)
    pseudonym: str = Field(primary_key=True)
    name: str = ""
    email: str = ""
    alias: str = ""
    code: str = ""  # what the source calls the expert, if the answers were collected elsewhere


class Answer(Stored, table=True):
    __table_args__ = (
        _of_expert(),
        _of_round(),
        CheckConstraint("state IN ('answered', 'declined', 'unanswered')", name="state"),
        CheckConstraint("value BETWEEN -1.7e308 AND 1.7e308", name="finite"),
        CheckConstraint("(state = 'answered') = (value IS NOT NULL OR parts IS NOT NULL)", name="answered"),
        Index("ix_answer_expert", "study_id", "pseudonym", "round"),
    )
    id: int | None = Field(default=None, primary_key=True)
    study_id: str
    pseudonym: str
    round: int
    question: str
    state: str
    value: float | None = None  # an answer of one number
    parts: str | None = None  # an answer of several, as JSON
    comment: str = ""
    channel: str
    edition: str = ""
    first_pseudonym: str = ""  # if its expert has since been merged into another
    tick: int
    time: datetime


class Submission(OfStudy, table=True):
    __table_args__ = (_of_expert(), _of_round())
    pseudonym: str = Field(primary_key=True)
    round: int = Field(primary_key=True)
    time: datetime = Field(default_factory=now)


class Receipt(OfStudy, table=True):
    __table_args__ = (_of_round(),)
    round: int = Field(primary_key=True)
    digest: str = Field(primary_key=True)


class ColumnMeaning(OfStudy, table=True):
    __tablename__ = "column_meaning"
    heading: str = Field(primary_key=True)  # a keyed hash, since a heading may be a person's name
    meaning: str  # a question's id, or one of our own words such as "consent"
    round: int  # in which it was chosen


class Numbered(OfStudy):
    number: int = Field(default=0, primary_key=True)


class Problem(Numbered, table=True):
    __table_args__ = (_of_expert(), _of_round(), Index("ix_problem_expert", "study_id", "pseudonym"))
    pseudonym: str
    round: int
    question: str
    channel: str
    sheet: str = ""
    cell: str = ""
    entries: list[str] = Field(default_factory=list, sa_type=JSON)
    comment: str = ""
    message: str
    time: datetime = Field(default_factory=now)
    settled: datetime | None = None
    reason: str = ""


class FollowUp(Numbered, table=True):
    __tablename__ = "follow_up"
    __table_args__ = (_of_expert(), _of_round())
    pseudonym: str
    round: int
    question: str | None = None
    request: str
    tick: int
    time: datetime = Field(default_factory=now)
    outcome: str | None = None
    reply: str = ""
    channel: str = ""
    replied: datetime | None = None


class Exclusion(Numbered, table=True):
    __table_args__ = (_of_expert(),)
    pseudonym: str
    round: int | None = None
    question: str | None = None
    reason: str
    tick: int
    undone_tick: int | None = None
    undo_reason: str = ""
    first_pseudonym: str = ""  # if its expert has since been merged into another


class ReleasedComment(OfStudy, table=True):
    __tablename__ = "released_comment"
    __table_args__ = (_of_expert(), _of_round())
    pseudonym: str = Field(primary_key=True)
    round: int = Field(primary_key=True)
    question: str = Field(primary_key=True)
    text: str


class Message(Numbered, table=True):
    __table_args__ = (_of_expert(), _of_round())
    pseudonym: str
    round: int
    kind: str
    follow_up: int | None = None
    state: str
    error: str = ""
    time: datetime = Field(default_factory=now)


class Decision(Numbered, table=True):
    kind: str
    subject: str
    value: dict[str, Any] = Field(sa_type=JSON)
    reason: str
    actor: str
    tick: int
    time: datetime = Field(default_factory=now)


class FrozenQuantification(OfStudy, table=True):
    __tablename__ = "quantification"
    name: str = Field(primary_key=True)
    tick: int
    content: str
    time: datetime = Field(default_factory=now)
    after_withdrawal: bool = False


class OfDraft(Stored):
    draft: str = Field(primary_key=True)  # the study's id, or an id of its own until the study is created
    study_id: str | None = Field(default=None, foreign_key="study.id", ondelete="CASCADE")


class DraftVersion(OfDraft, table=True):
    __tablename__ = "draft_version"
    number: int = Field(primary_key=True)
    name: str
    content: str
    change: str
    undo_to: int | None = None
    actor: str
    time: datetime = Field(default_factory=now)


class DraftFile(OfDraft, table=True):
    __tablename__ = "draft_file"
    digest: str = Field(primary_key=True)
    content: bytes


class Copy(Stored, table=True):
    id: int | None = Field(default=None, primary_key=True)
    study_id: str = Field(foreign_key="study.id", ondelete="CASCADE")
    pseudonym: str | None = None
    kind: str
    place: str
    outdated: bool = False  # it holds something that has since been erased here
    time: datetime = Field(default_factory=now)


class Event(Stored, table=True):
    id: int | None = Field(default=None, primary_key=True)
    study_id: str | None = Field(default=None, foreign_key="study.id", ondelete="CASCADE", index=True)
    actor: str
    action: str
    pseudonym: str | None = None
    time: datetime = Field(default_factory=now)


class Account(Stored, table=True):
    __table_args__ = (CheckConstraint("role IN ('facilitator', 'analyst')", name="role"),)
    name: str = Field(primary_key=True)
    role: str
    password_hash: str


class SignIn(Stored, table=True):
    __tablename__ = "sign_in"
    token_hash: str = Field(primary_key=True)
    account: str | None = Field(default=None, foreign_key="account.name", ondelete="CASCADE")
    expires: datetime


class FailedSignIn(Stored, table=True):
    __tablename__ = "failed_sign_in"
    name_hash: str = Field(primary_key=True)
    failures: int = 0
    next_try: datetime
