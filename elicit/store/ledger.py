"""The queries on one study, inside one transaction."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Table, bindparam, func
from sqlalchemy import select as select_columns
from sqlmodel import Session, select

from elicit.errors import Code, ElicitError, Remedy, quote, suggest
from elicit.store.tables import Answer, Event, Expert, Numbered, Round, Stored, Study, StudyText, now
from elicit.study.answers import Response, State
from elicit.study.loading import parse_questionnaire
from elicit.study.questionnaire import Questionnaire, digest

Row = TypeVar("Row", bound=Stored)


def table_of(kind: type[Stored]) -> Table:
    return Stored.metadata.tables[str(kind.__tablename__)]


_ANSWERS = table_of(Answer)
_INSERT_ANSWERS = _ANSWERS.insert()

_Shape = tuple[tuple[str, bool], ...]  # the columns that a query compares, and whether with NULL


class StoredAnswer(NamedTuple):
    pseudonym: str
    round: int
    question: str
    response: Response
    comment: str
    channel: str
    edition: str = ""  # which prefilling of a workbook it came from
    tick: int = 0
    time: datetime | None = None


class Correction(NamedTuple):
    """A round's wording was corrected. Both questionnaires are given by their digests."""

    questionnaire: str  # the round's, from then on
    files: str  # the study's, which brought the correction
    tick: int
    time: str  # in ISO form
    actor: str


class Merge(NamedTuple):
    """Two experts were found to be one person. Both are given by the pseudonyms that they had then."""

    expert: str
    into: str
    tick: int


def corrections_of(round_: Round) -> list[Correction]:
    return [Correction(**each) for each in round_.corrections]


def wordings_of(round_: Round, until: int | None = None) -> list[str]:
    """The digests of the questionnaires that a round has shown, now or up to a tick, oldest first."""
    later = (each.questionnaire for each in corrections_of(round_) if until is None or each.tick <= until)
    return [round_.questionnaire, *later]


def _conditions(table: Table, shape: _Shape) -> list[ColumnElement[bool]]:
    return [table.c[name].is_(None) if null else table.c[name] == bindparam(name) for name, null in shape]


def _shape(equal: dict[str, Any]) -> _Shape:
    return tuple((name, value is None) for name, value in equal.items())


# Building a query takes longer than running it, so each shape of query is built once.
@cache
def _rows_query(kind: type[Stored], shape: _Shape, limit: int | None = None, *, lock: bool = False) -> Any:
    table = table_of(kind)
    query = select(kind).where(*_conditions(table, shape)).order_by(*table.primary_key).limit(limit)
    return query.with_for_update() if lock else query


@cache
def _answers_query(shape: _Shape) -> Any:
    names = ("pseudonym", "first_pseudonym")
    columns = (*names, "round", "question", "state", "value", "parts", *StoredAnswer._fields[4:])
    return select_columns(*_ANSWERS.c[columns]).where(*_conditions(_ANSWERS, shape)).order_by(_ANSWERS.c.id)


def find_all(session: Session, kind: type[Row], /, **equal: Any) -> list[Row]:
    return list(session.exec(_rows_query(kind, _shape(equal)), params=equal))


def find_one(session: Session, kind: type[Row], /, **equal: Any) -> Row | None:
    found: Row | None = session.exec(_rows_query(kind, _shape(equal), 1), params=equal).first()
    return found


class Ledger:
    """With `writes`, it holds the study's lock: writers of one study take turns, on any database."""

    def __init__(self, session: Session, name: str, actor: str, *, writes: bool) -> None:
        query = _rows_query(Study, _shape({"name": name}), lock=writes)
        study: Study | None = session.exec(query, params={"name": name}).first()
        if study is None:
            names = [each.name for each in find_all(session, Study)]
            hint = suggest(name, names)
            advice = Remedy(hint if names else 'Add it with "elicit study add".', hint)
            raise ElicitError(f"There is no study {quote(name)}.", code=Code.UNKNOWN_NAME, remedy=advice)
        self.session = session
        self.study = study
        self.actor = actor
        self._ticked = False
        self._lent: dict[str, str] = {}
        self._supposed: Mapping[type[Stored], Sequence[Any]] = {}

    @property
    def tick(self) -> int:
        """This transaction's place among the study's changes. Unlike a clock, it never runs backwards."""
        if not self._ticked:
            self.study.tick += 1
            self._ticked = True
        return self.study.tick

    def all(self, kind: type[Row], /, **equal: Any) -> list[Row]:
        if (rows := self._supposed.get(kind)) is not None:
            return [row for row in rows if all(getattr(row, key) == each for key, each in equal.items())]
        return find_all(self.session, kind, study_id=self.study.id, **equal)

    @contextmanager
    def supposing(self, rows: Mapping[type[Stored], Sequence[Stored]]) -> Iterator[None]:
        """Within the block, `all` gives these rows. So a change can be tried out, and nothing is stored."""
        self._supposed = rows
        try:
            yield
        finally:
            self._supposed = {}

    def one(self, kind: type[Row], /, **equal: Any) -> Row | None:
        return find_one(self.session, kind, study_id=self.study.id, **equal)

    def columns(self, kind: type[Stored], /, *names: str, **equal: Any) -> list[Any]:
        """Some columns of the rows, as tuples. The others, which may be large, are not read."""
        table = table_of(kind)
        query = select_columns(*table.c[names]).filter_by(study_id=self.study.id, **equal)
        return list(map(tuple, self.session.connection().execute(query.order_by(*table.primary_key))))

    def add(self, row: Row) -> Row:
        row.sqlmodel_update({"study_id": self.study.id})
        if isinstance(row, Numbered):
            columns = table_of(type(row)).c
            last = select(func.max(columns.number)).where(columns.study_id == self.study.id)
            row.number = (self.session.exec(last).one() or 0) + 1
        self.session.add(row)
        self.session.flush()
        return row

    def delete(self, kind: type[Stored], /, **equal: Any) -> int:
        self.session.flush()
        query = table_of(kind).delete().filter_by(study_id=self.study.id, **equal)
        return self.session.connection().execute(query).rowcount

    def blank(self, kind: type[Stored], values: dict[str, Any], **equal: Any) -> None:
        """Overwrite columns in every row. This is for erasure alone."""
        self.session.flush()
        query = table_of(kind).update().filter_by(study_id=self.study.id, **equal).values(values)
        self.session.connection().execute(query)

    def record(self, action: str, pseudonym: str | None = None) -> None:
        """Add to the audit trail. `action` never holds a name, a link, an answer or a person's own words."""
        self.session.add(Event(study_id=self.study.id, actor=self.actor, action=action, pseudonym=pseudonym))

    def last_event(self, *ignored: str) -> int:
        """`ignored` are the first words of actions that do not count."""
        columns = table_of(Event).c
        counts = [~columns.action.startswith(start) for start in ignored]
        query = select(func.max(columns.id)).where(columns.study_id == self.study.id, *counts)
        return int(self.session.exec(query).one() or 0)

    def keep_text(self, text: str) -> str:
        if self.one(StudyText, digest=digest(text)) is None:
            self.add(StudyText(digest=digest(text), text=text))
        return digest(text)

    def lend_text(self, text: str) -> str:
        """Like `keep_text`, but for this transaction alone: nothing is stored."""
        self._lent[digest(text)] = text
        return digest(text)

    def text(self, key: str) -> str:
        if key in self._lent:
            return self._lent[key]
        # A text never changes under its digest, so it is fetched once for each connection.
        texts: dict[str, str] = self.session.connection().info.setdefault("texts", {})
        if key not in texts:
            texts[key] = self.all(StudyText, digest=key)[0].text
        return texts[key]

    def questionnaire(self, round_: Round | None = None, until: int | None = None) -> Questionnaire:
        """A round's, with its corrections so far or up to a tick. With no round, the study's current one."""
        return parse_questionnaire(
            self.text(wordings_of(round_, until)[-1] if round_ else self.study.questionnaire)
        )

    def merges(self) -> list[Merge]:
        found = (Merge(**each) for (own,) in self.columns(Expert, "merges") for each in own)
        return sorted(found, key=lambda each: each.tick)

    def pseudonyms_at(self, tick: int | None) -> Callable[[str], str]:
        """Gives the pseudonym that stood for a first one at that tick, or that stands for it now."""
        merges = cache(self.merges)

        def pseudonym(name: str) -> str:
            for each in merges():
                if each.expert == name and (tick is None or each.tick <= tick):
                    name = each.into
            return name

        return pseudonym

    def hand_over(self, kind: type[Stored], expert: str, into: str) -> None:
        """Give one expert's rows to another. A row that results depend on keeps its first pseudonym."""
        self.session.flush()
        table, values = table_of(kind), dict[str, Any](pseudonym=into)
        if "first_pseudonym" in table.c:
            values["first_pseudonym"] = func.coalesce(func.nullif(table.c.first_pseudonym, ""), expert)
        query = table.update().filter_by(study_id=self.study.id, pseudonym=expert).values(values)
        self.session.connection().execute(query)

    def answers(self, named_at: int | None = None, /, **equal: Any) -> list[StoredAnswer]:
        """Every answer ever given, oldest first. With `named_at`, experts who were merged after it are apart."""
        equal = {"study_id": self.study.id, **equal}
        rows = self.session.connection().execute(_answers_query(_shape(equal)), equal)
        then, is_past = self.pseudonyms_at(named_at), named_at is not None and "pseudonym" not in equal
        return [
            StoredAnswer(
                then(first) if first and is_past else name,
                number,
                question,
                _response(state, value, parts),
                *rest,
            )
            for name, first, number, question, state, value, parts, *rest in rows
        ]

    def last_answer_times(self, **equal: Any) -> list[Any]:
        """For each expert and channel: the pseudonym, the channel and the time of the last answer."""
        keys = _ANSWERS.c.pseudonym, _ANSWERS.c.channel
        query = select_columns(*keys, func.max(_ANSWERS.c.time)).filter_by(study_id=self.study.id, **equal)
        return list(self.session.connection().execute(query.group_by(*keys)))

    def latest(
        self, until: int | None = None, named_at: int | None = None, **equal: Any
    ) -> dict[tuple[str, str], StoredAnswer]:
        """The answers that count, by pseudonym and question, now or at an earlier tick."""
        return {
            (answer.pseudonym, answer.question): answer
            for answer in self.answers(named_at, **equal)
            if until is None or answer.tick <= until
        }

    def append(self, answers: Iterable[StoredAnswer]) -> None:
        time = now()
        rows = [
            {
                "study_id": self.study.id,
                "pseudonym": answer.pseudonym,
                "round": answer.round,
                "question": answer.question,
                "state": answer.response.state.value,
                "value": answer.response.values[0] if len(answer.response.values) == 1 else None,
                "parts": json.dumps(answer.response.values) if len(answer.response.values) > 1 else None,
                "comment": answer.comment,
                "channel": answer.channel,
                "edition": answer.edition,
                "tick": self.tick,
                "time": time,
            }
            for answer in answers
        ]
        if rows:
            self.session.connection().execute(_INSERT_ANSWERS, rows)


def _response(state: str, value: float | None, parts: str | None) -> Response:
    values = tuple(json.loads(parts)) if parts else () if value is None else (value,)
    return Response(State(state), values)
