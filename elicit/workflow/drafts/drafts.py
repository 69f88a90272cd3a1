"""Storing drafts. Each change is a new version, which is joined with what others have changed meanwhile."""

import json
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache, partial
from typing import Any

from sqlmodel import Session, col, delete, select

from elicit.authoring.editing.checking import Checked, check
from elicit.authoring.editing.content import Content, Place, texts_in
from elicit.authoring.editing.merging import differences, merge
from elicit.authoring.editing.places import describe
from elicit.authoring.editing.renames import renamed_inputs
from elicit.authoring.reading.study_files import Source
from elicit.errors import Code, ElicitError, InputError, quote
from elicit.store.ledger import Ledger, find_all, find_one
from elicit.store.tables import DraftFile, DraftVersion, EditedLetter, GivenTiers, Round, Study
from elicit.workflow.core.access import Caller, changing, reading, require, transaction
from elicit.workflow.core.consent import default_consent
from elicit.workflow.core.decisions_in_force import filed_under, in_force_at
from elicit.workflow.core.versions import join, refuse_clashes
from elicit.workflow.studies.kept_models import open_psa_files
from elicit.workflow.studies.kept_papers import paper_contents, paper_sizes
from elicit.workflow.studies.stale_files import version_for_a_file
from elicit.workflow.studies.studies import StudyInfo, add_study, check_name, pictures_of
from elicit.yamlfile import UPGRADE, parse_document

FORMAT = 1
KEPT_VERSIONS = 100


@dataclass(frozen=True)
class Version:
    number: int
    change: str
    actor: str
    time: datetime


@dataclass(frozen=True)
class Draft:
    """A study's draft, or that of a study that is not created yet. With no `version`, it is the study itself.

    `base` is the study as it was when the draft began, and `newer` the study now, if it has changed since.
    """

    id: str
    name: str
    is_new: bool
    content: Content
    version: Version | None = None
    undo_to: int | None = None
    base: dict[str, Any] | None = None
    newer: dict[str, Any] | None = None

    @property
    def number(self) -> int:
        return self.version.number if self.version else 0

    def changed_in_the_study(self) -> list[str]:
        return _described(self.newer or {}, differences(self.base, self.newer)) if self.newer else []

    def clashes_with_the_study(self) -> list[str]:
        if self.base is None or self.newer is None:
            return []
        return _described(self.content.data, merge(self.base, self.content.data, self.newer).clashes)


def _described(data: dict[str, Any], places: list[Place]) -> list[str]:
    return list(dict.fromkeys(describe(Content(data), place) for place in places))


def start_draft(caller: Caller, name: str, content: Content) -> Draft:
    """Begin a study that does not exist yet."""
    with transaction(caller, writes=True) as session:
        draft = Draft(secrets.token_hex(8), _free_name(session, name), True, content)
        return _store(session, caller, draft, "Started the draft", None)


def _free_name(session: Session, name: str) -> str:
    name = check_name(name, "study")
    if find_one(session, Study, name=name) or find_one(session, DraftVersion, name=name, study_id=None):
        raise ElicitError(
            f"There is a study or a draft {quote(name)} already. Give this one another name.",
            code=Code.DUPLICATE,
        )
    return name


def new_drafts(caller: Caller) -> dict[str, tuple[str, Version]]:
    """By its id, the name and the last version of each draft that is no study yet."""
    with transaction(caller) as session:
        ids = session.exec(select(DraftVersion.draft).where(col(DraftVersion.study_id).is_(None)).distinct())
        rows = [row for each in ids.all() if (row := _last(session, each))]
        return {row.draft: (row.name, _version(row)) for row in sorted(rows, key=lambda row: row.name)}


def draft_of_study(caller: Caller, study: str) -> Draft:
    with reading(caller, study) as ledger:
        key = ledger.study.id
    return open_draft(caller, key)


def unapplied(caller: Caller, study: str) -> Version | None:
    """The last version of the study's draft, if that has changed anything."""
    with reading(caller, study) as ledger:
        row = _last(ledger.session, ledger.study.id)
        return _version(row) if row and differences(*read_version(row)) else None


def open_draft(caller: Caller, key: str) -> Draft:
    with transaction(caller) as session:
        draft = _load(session, caller, key)
    if draft.newer is None or differences(draft.newer, draft.content.data):
        return draft
    with _latest(caller, draft) as (session, latest):  # the study has become what the draft is
        if latest.newer is not None and not differences(latest.newer, latest.content.data):
            _remove(session, key)
        return _load(session, caller, key)


def change_draft(caller: Caller, seen: Draft, content: Content, change: str) -> Draft:
    """Store `content`, which is `seen` with a change. It is refused if someone has changed the same place since."""
    with _latest(caller, seen) as (session, latest):
        merged = join(seen.content.data, content.data, latest.content.data, partial(describe, latest.content))
        who = latest.version.actor if latest.version else "Someone"
        refuse_clashes(
            merged.clashes,
            f"{who} has changed this since you saw it.",
            "Look at it, and make your change again.",
        )
        if not differences(latest.content.data, merged.data):
            return latest
        _guard_open_psa(latest.content.data, merged.data)
        if latest.version is None:
            latest = _store(session, caller, latest, "Started from the study", None)
        changed = replace(latest, content=replace(latest.content, data=merged.data, added=content.added))
        return _store(session, caller, changed, change, latest.number)


def _guard_open_psa(before: dict[str, Any], after: dict[str, Any]) -> None:
    """Refuse to change a model while its Open-PSA files are kept. An export of them would not match the results."""
    same_files = after.get("open_psa") and after["open_psa"] == before.get("open_psa")
    if same_files and differences(before.get("model"), after.get("model")):
        raise ElicitError(
            'This changes a model that is kept as Open-PSA files. Choose "Edit the model here" first.',
            code=Code.WRONG_STATE,
        )


def take_in_the_study(caller: Caller, seen: Draft, *, draft_wins: bool) -> Draft:
    """Bring the changes that the study has had since into its draft. `draft_wins` where both have changed."""
    with _latest(caller, seen, as_seen=True) as (session, latest):
        if latest.base is None or latest.newer is None:
            return latest
        sides = (latest.content.data, latest.newer)
        data = merge(latest.base, *(sides if draft_wins else sides[::-1])).data
        joined = replace(latest, content=replace(latest.content, data=data), base=latest.newer, newer=None)
        return _store(session, caller, joined, "Took in the study's changes", latest.number)


def versions_of(caller: Caller, key: str) -> list[Version]:
    """The stored versions of a draft, with the latest first."""
    with transaction(caller) as session:
        query = select(DraftVersion.number, DraftVersion.change, DraftVersion.actor, DraftVersion.time)
        rows = session.exec(query.where(DraftVersion.draft == key).order_by(col(DraftVersion.number).desc()))
        return [Version(*row) for row in rows]


def go_back(caller: Caller, seen: Draft, number: int) -> Draft:
    """Make an earlier version the latest. Undoing again then goes on from that one."""
    with _latest(caller, seen, as_seen=True) as (session, latest):
        row = find_one(session, DraftVersion, draft=latest.id, number=number)
        if row is None:
            raise ElicitError(
                f"That version is gone, since a draft keeps only its last {KEPT_VERSIONS}. Choose a later one.",
                code=Code.MISSING,
            )
        data, base = read_version(row)
        earlier = replace(latest, content=replace(latest.content, data=data), base=base)
        _store(session, caller, earlier, f"Went back to version {number}", row.undo_to)
        return _load(session, caller, latest.id)


def discard_draft(caller: Caller, seen: Draft) -> None:
    with _latest(caller, seen, as_seen=True) as (session, latest):
        _remove(session, latest.id)
        if not latest.is_new:
            Ledger(session, latest.name, caller.name, writes=True).record("discarded the editor's draft")


def check_draft(caller: Caller, draft: Draft) -> Checked:
    with transaction(caller) as session:
        wanted = (
            key for section in ("files", "open_psa") for key in draft.content.entries((section,)).values()
        )
        stored, papers = _files(session, draft, wanted), list(draft.content.entries(("papers",)))
        if not draft.is_new:
            ledger = Ledger(session, draft.name, caller.name, writes=False)
            stored, papers = stored | _content_of(ledger).added, list(paper_sizes(ledger))
    return check(replace(draft.content, added=stored), draft.name, papers)


def _files(session: Session, draft: Draft, digests: Iterable[str]) -> dict[str, bytes]:
    rows = (find_one(session, DraftFile, draft=draft.id, digest=digest) for digest in digests)
    return {row.digest: row.content for row in rows if row}


def source_of(caller: Caller, seen: Draft) -> Source:
    """The draft as a study's files. It is refused if it has faults, or would undo a change that nobody has seen."""
    with _latest(caller, seen, as_seen=True) as (session, latest):
        if latest.newer is not None:
            raise ElicitError(
                "The study has changed since this draft began. Take its changes into the draft first.",
                code=Code.CONFLICT,
            )
        version, renamed = None, None
        if latest.is_new:
            named = latest.content.entries(("papers",))
            stored = _files(session, latest, named.values())
            papers = {name: stored[digest] for name, digest in named.items()}
        else:
            ledger = Ledger(session, latest.name, caller.name, writes=False)
            papers, version = paper_contents(ledger), version_for_a_file(ledger)
            # Each version has one change, so a rename is found even if the part was changed in other ways too.
            steps = (
                Content(read_version(row)[0]) for row in find_all(session, DraftVersion, draft=latest.id)
            )
            renamed = renamed_inputs([_content_of(ledger), *steps])
    checked = check_draft(caller, latest)
    if checked.source is None:
        raise InputError(*(each.fault for each in checked.faults))
    papers = {name: papers[name] for name in checked.source.papers}
    return replace(checked.source, papers=papers, made_from=version, renamed=renamed)


def create_study(caller: Caller, seen: Draft, name: str, *, simulated: bool = False) -> StudyInfo:
    """Make a study of a new draft that has no faults."""
    source = source_of(caller, seen)
    letters = (EditedLetter(**each) for each in seen.content.get(("letters",), []))
    info = add_study(caller, source, name, simulated=simulated, letters=letters)
    end_draft(caller, seen)
    return info


def end_draft(caller: Caller, taken: Draft) -> None:
    """Remove a draft that has been applied. If someone has changed it meanwhile, it stays, so nothing is lost."""
    with _latest(caller, taken) as (session, latest):
        if latest.version == taken.version:
            _remove(session, taken.id)


def content_of_study(caller: Caller, study: str) -> Content:
    """For a copy: the questionnaire, the model, their files and the letters, with no experts and no answers."""
    with reading(caller, study) as ledger:
        found = _content_of(ledger)
        content = Content(found.data, found.added)
        for name, paper in paper_contents(ledger).items():
            content.keep_file("papers", name, paper)
        letters = [each.model_dump(exclude={"study_id"}) for each in ledger.all(EditedLetter)]
        content.put(("letters",), letters or None)
        return content


@contextmanager
def _latest(caller: Caller, seen: Draft, *, as_seen: bool = False) -> Iterator[tuple[Session, Draft]]:
    """The draft as it is now, which nobody else can change within the block."""
    require(caller)
    with transaction(caller, writes=True) if seen.is_new else changing(caller, seen.name) as held:
        session = held.session if isinstance(held, Ledger) else held
        session.exec(select(DraftVersion.number).where(DraftVersion.draft == seen.id).with_for_update()).all()
        latest = _load(session, caller, seen.id)
        if as_seen and (latest.version, latest.newer) != (seen.version, seen.newer):
            who = latest.version.actor if latest.version and latest.version != seen.version else "Someone"
            raise ElicitError(
                f"{who} has made a change since you last saw the draft. Look at it, and try again.",
                code=Code.CONFLICT,
            )
        yield session, latest


def _last(session: Session, key: str) -> DraftVersion | None:
    query = select(DraftVersion).where(DraftVersion.draft == key).order_by(col(DraftVersion.number).desc())
    return session.exec(query.limit(1)).first()


def _version(row: DraftVersion) -> Version:
    return Version(row.number, row.change, row.actor, row.time)


def read_version(row: DraftVersion) -> tuple[dict[str, Any], dict[str, Any] | None]:
    stored = json.loads(row.content)
    if stored["format"] > FORMAT:
        raise ElicitError("This draft is from a newer release.", code=Code.NEWER_RELEASE, remedy=UPGRADE)
    return stored["draft"], stored["base"]


def _load(session: Session, caller: Caller, key: str) -> Draft:
    study, row = find_one(session, Study, id=key), _last(session, key)
    if study is None:
        if row is None:
            raise ElicitError(
                "This draft has been discarded, or a study has been created from it. Look for that study "
                'under "Study" in the menu.',
                code=Code.MISSING,
            )
        return Draft(key, row.name, True, Content(read_version(row)[0]), _version(row), row.undo_to)
    now = replace(_content_of(Ledger(session, study.name, caller.name, writes=False)), added={})
    if row is None:
        return Draft(key, study.name, False, now, base=now.data)
    data, base = read_version(row)
    newer = now.data if differences(base, now.data) else None
    return Draft(key, study.name, False, replace(now, data=data), _version(row), row.undo_to, base, newer)


def _store(session: Session, caller: Caller, draft: Draft, change: str, undo_to: int | None) -> Draft:
    content, owner = draft.content.copy(), None if draft.is_new else draft.id
    _drop_unused_files(content)
    row = DraftVersion(
        draft=draft.id,
        number=draft.number + 1,
        study_id=owner,
        name=draft.name,
        content=json.dumps({"format": FORMAT, "draft": content.data, "base": draft.base}),
        change=change[:200],
        undo_to=undo_to,
        actor=caller.name,
    )
    session.add(row)
    for digest, file in content.added.items():
        if find_one(session, DraftFile, draft=draft.id, digest=digest) is None:
            session.add(DraftFile(draft=draft.id, digest=digest, study_id=owner, content=file))
    session.flush()
    old = (col(DraftVersion.draft) == draft.id, col(DraftVersion.number) <= row.number - KEPT_VERSIONS)
    session.connection().execute(delete(DraftVersion).where(*old))
    return replace(draft, content=replace(content, added={}), version=_version(row), undo_to=undo_to)


def _remove(session: Session, key: str) -> None:
    for kind in (DraftVersion, DraftFile):
        session.connection().execute(delete(kind).where(col(kind.draft) == key))


def _drop_unused_files(content: Content) -> None:
    named = set(texts_in(content.data["questionnaire"]))
    files = {name: digest for name, digest in sorted(content.entries(("files",)).items()) if name in named}
    content.data = dict(sorted((content.data | {"files": files}).items()))


@lru_cache(maxsize=16)
def _as_json(text: str) -> str:
    return json.dumps(parse_document(text, "study", "questionnaire").data)


def _content_of(ledger: Ledger) -> Content:
    study = ledger.study
    texts = {"questionnaire": study.questionnaire, "model": study.model}
    content = Content(
        {part: json.loads(_as_json(ledger.text(key))) for part, key in texts.items() if key},
        asked=frozenset(name for each in ledger.all(Round) for name in each.asked),
        decided=frozenset(name for each in in_force_at(ledger, None) for name in filed_under(each)),
        given=frozenset(tier for each in ledger.all(GivenTiers) for tier in each.tiers),
        default_consent=default_consent(ledger),
    )
    for name, picture in pictures_of(ledger).items():
        content.keep_file("files", name, picture)
    for name, file in open_psa_files(ledger).items():
        content.keep_file("open_psa", name, file)
    _drop_unused_files(content)
    return content
